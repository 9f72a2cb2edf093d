/* Layout under _Alignas, the aligned and packed attributes, and #pragma pack. */
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

struct plain { char c; double d; short s; };
struct packed { char c; int i; long l; } __attribute__((packed));
struct raised { char c; _Alignas(32) char r; int p __attribute__((packed)); };
typedef struct { char c; } __attribute__((aligned(8))) eight;
typedef int loose __attribute__((aligned(2)));
struct holder { char c; loose i; eight e; };
#pragma pack(push, 2)
struct two { char c; long l; unsigned a : 20, b : 20; };
struct both { long a : 3, b : 3 __attribute__((aligned(1))); char c; } __attribute__((packed));
#pragma pack(pop)
struct unnamed { char c; int : 3; char d; long : 0; char e; };

static _Alignas(256) char page[3];

#define SHOW(type, member) \
  printf(#type ": %zu %zu %zu\n", sizeof(struct type), _Alignof(struct type), offsetof(struct type, member))

static int misalignment(const void *address, int alignment) { return (uintptr_t)address % alignment; }

int main(void) {
  SHOW(plain, s);
  SHOW(packed, l);
  SHOW(raised, p);
  SHOW(holder, i);
  SHOW(holder, e);
  SHOW(two, l);
  SHOW(both, c);
  SHOW(unnamed, e);
  _Alignas(128) int local = 5;
  struct raised raised = {1, 2, 3};
  struct packed packed = {1, -2, 3}, copy = packed;
  printf("%d %d %d\n", misalignment(page, 256), misalignment(&local, 128), misalignment(&raised, 32));
  printf("%d %d %ld\n", local + raised.p, copy.i, copy.l);
  return 0;
}
