/* Integer arithmetic at every width, on values that the compiler cannot fold. */
#include <limits.h>
#include <stdio.h>

#define EXERCISE(type, name)                                                                 \
  static void name(type a, type b) {                                                         \
    printf(#type ": %lld %lld %lld", (long long)(type)(a + b), (long long)(type)(a - b),     \
           (long long)(type)(a * b));                                                        \
    printf(" %lld %lld", (long long)(a / b), (long long)(a % b));                            \
    printf(" %lld %lld %lld", (long long)(a & b), (long long)(a | b), (long long)(a ^ b));   \
    printf(" %lld %lld %lld", (long long)~a, (long long)-a, (long long)(a >> 3));            \
    printf(" %d%d%d%d%d%d\n", a < b, a <= b, a > b, a >= b, a == b, a != b);                 \
  }

EXERCISE(signed char, signed_chars)
EXERCISE(unsigned char, unsigned_chars)
EXERCISE(short, shorts)
EXERCISE(unsigned short, unsigned_shorts)
EXERCISE(int, ints)
EXERCISE(unsigned, unsigneds)
EXERCISE(long, longs)
EXERCISE(unsigned long long, unsigned_longs)

static volatile int left[] = {-100, 30000, 7}, right[] = {7, -129, 7};

int main(void) {
  for (int i = 0; i < 3; i++) {
    signed_chars(left[i], right[i]);
    unsigned_chars(left[i], right[i]);
    shorts(left[i], right[i]);
    unsigned_shorts(left[i], right[i]);
    ints(left[i], right[i]);
    unsigneds(left[i], right[i]);
    longs(left[i] * 100000L, right[i] * 1001L);
    unsigned_longs(left[i], right[i]);
  }
  int count = right[0];
  printf("%u %ld %lu %d\n", 3u << (count + 24), 1L << count * 8, ULONG_MAX >> count, 1 << 2L * count);
  return 0;
}
