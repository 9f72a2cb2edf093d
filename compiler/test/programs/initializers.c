/* Elided braces, designators and overriding, for static and automatic objects alike. */
#include <stdio.h>

struct pair { int a, b; };
struct nest { struct pair pairs[2]; char name[4]; union { int i; char c[4]; } u; };

static void dump(const char *name, const void *object, size_t size) {
  printf("%s:", name);
  for (size_t i = 0; i < size / sizeof(int); i++) printf(" %x", ((const int *)object)[i]);
  putchar('\n');
}

#define BOTH(type, ...)                                \
  do {                                                 \
    static __typeof__(type) fixed = __VA_ARGS__;       \
    __typeof__(type) automatic = __VA_ARGS__;          \
    dump("static", &fixed, sizeof fixed);              \
    dump("  auto", &automatic, sizeof automatic);      \
  } while (0)

int main(void) {
  BOTH(int, {7});
  BOTH(int[], {1, 2, [5] = 3, 4, [1] = 9});
  BOTH(int[2][3], {1, 2, 3, 4});
  BOTH(int[][2], {{1}, 2, 3, [3][1] = 4, 5});
  BOTH(int[8], {[1 ... 5] = 6, [3] = 0});
  BOTH(int[20], {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18});
  BOTH(int[40], {[39] = 1});
  BOTH(char[8], {"abc"});
  BOTH(char[2][4], {"full", "x"});
  BOTH(struct pair[], {[0 ... 2].b = 1, [1].a = 2});
  BOTH(struct nest, {1, 2, 3, 4, "abc", 5});
  BOTH(struct nest, {.pairs[1].a = 1, 2, {'x'}, .u.c = "yz"});
  BOTH(struct nest, {.pairs[0].b = 1, .pairs[0] = {2}, .name = "abc", .name[1] = 'X'});
  BOTH(struct nest, {.u.i = -1, .u.c[1] = 1});
  BOTH(struct nest, {0});
  for (int i = 1; i < 3; i++) {
    struct pair seed = {i};
    struct nest fresh = {seed, {.b = seed.a * 2}};
    dump("fresh", &fresh, sizeof fresh);
    fresh.u.i = seed.b = 9;
  }
  return 0;
}
