/* The __builtin_ functions. */
#include <stdio.h>

struct table { char tag; struct { int a, b; } rows[4]; };

int main(void) {
  static volatile unsigned long words[] = {1, 0x80000000, 0xf0f0123400ff0010};
  for (int i = 0; i < 3; i++) {
    unsigned long w = words[i];
    printf("%d %d %d %d ", __builtin_clz(w), __builtin_clzll(w), __builtin_ctz(w), __builtin_ctzl(w));
    printf("%d %d %d %d ", __builtin_popcount(w), __builtin_popcountll(w), __builtin_ffs(w), __builtin_parity(w));
    printf("%x %x %lx\n", __builtin_bswap16(w), __builtin_bswap32(w), __builtin_bswap64(w));
  }
  volatile double zero = 0;
  printf("%d %d ", __builtin_isnan(zero / zero) != 0, __builtin_isinf_sign(-1 / zero));
  printf("%d %d\n", __builtin_isfinite(__builtin_inf()), __builtin_signbit(-zero) != 0);
  printf("%g %g %f\n", __builtin_sqrt(zero + 9), __builtin_fabsf(zero - 2), __builtin_nanf(""));
  if (__builtin_expect(words[0] == 1 && words[1] > 5, 0)) __builtin_puts("expected");
  printf("%zu %d %d ", __builtin_offsetof(struct table, rows[2].b), __builtin_constant_p(3 * 4),
         __builtin_types_compatible_p(const int, signed));
  printf("%zu %zu\n", sizeof __builtin_choose_expr(0, 1, 1.0), __builtin_strlen("four"));

  static volatile long edges[] = {0, -1, 200, 1L << 32, -0x7fffffffffffffff - 1};
  for (int i = 0; i < 25; i++) {
    long a = edges[i / 5], b = edges[i % 5], wide;
    unsigned long natural;
    signed char narrow;
    printf("%d", __builtin_add_overflow(a, b, &wide));
    printf("%d", __builtin_add_overflow(a, (unsigned long)b, &natural));
    printf("%d", __builtin_sub_overflow(a, b, &natural));
    printf("%d", __builtin_sub_overflow((int)a, b, &narrow));
    printf("%d", __builtin_mul_overflow(a, b, &natural));
    printf("%d", __builtin_mul_overflow(a, b, &wide));
    printf(" %ld %d\n", wide, narrow);
  }
  return 0;
}
