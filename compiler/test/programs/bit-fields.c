/* Bit-fields: their layout, signs, promotions and neighbours. */
#include <stdio.h>
#include <string.h>

struct flags { unsigned a : 3; int b : 5; _Bool on : 1; unsigned : 0; unsigned c : 32; char after; int d : 9; };
struct wide { char before; long big : 40; unsigned long rest : 30; };
struct __attribute__((packed)) tight { unsigned a : 7; long b : 63; int c : 19; };

static struct flags fixed = {9, -3, 1, 0xdeadbeef, 'x', -256};
static struct { long wide : 33; char inside; } overlapping = {-1, 7};
static struct tight packed = {.b = -2, .c = 0x12345};

static void dump(const void *object, size_t size) {
  for (size_t i = 0; i < size; i++) printf("%02x", ((const unsigned char *)object)[i]);
  putchar('\n');
}

int main(void) {
  dump(&fixed, sizeof fixed);
  dump(&packed, sizeof packed);
  dump(&overlapping, sizeof overlapping);
  struct flags f = {.b = 15, .after = 1};
  printf("%d %d %d\n", f.a - 1 < 0, f.c - 1 < 0, fixed.d);
  printf("%d\n", f.a = 13);
  printf("%d\n", ++f.b);
  printf("%d\n", f.b--);
  f.on = 4;
  f.a /= -1;
  f.d = 0x1ff;
  printf("%d %d %d %d %d\n", f.a, f.b, f.on, f.after, f.d);

  struct wide w;
  memset(&w, 0xff, sizeof w);
  w.big = 0x8000000001;
  w.rest += 2;
  dump(&w, sizeof w);
  printf("%ld %d\n", (long)w.big, w.rest - 2 < 0);

  struct { unsigned long n : 40; } counter = {0xff00000001};
  printf("%lx %lx %lx\n", (long)(counter.n << 8), (long)(counter.n * -2), counter.n * 2L);

  packed.a = 0x55;
  packed.b = 0x2123456789abcdef;
  packed.c -= 0x20000;
  dump(&packed, sizeof packed);
  printf("%d %lx %d\n", packed.a, (long)packed.b, packed.c);
  return 0;
}
