/* Conversions between all the scalar types, at run time and in constants. */
#include <stdio.h>

#define TO_INTEGERS(x)                                                                        \
  printf("%d %d %d %d %d %d %u %ld %lu\n", (_Bool)(x), (char)(x), (unsigned char)(x),         \
         (short)(x), (unsigned short)(x), (int)(x), (unsigned)(x), (long)(x), (unsigned long)(x))
#define FROM(type, constant)                                   \
  do {                                                         \
    volatile type x = (type)(constant);                        \
    TO_INTEGERS(x);                                            \
    TO_INTEGERS((type)(constant));                             \
    printf("%a %a ", (float)x, (double)x);                     \
    printf("%a %a\n", (float)(type)(constant), (double)(type)(constant)); \
  } while (0)

static char narrow(int x) { return x; }

int main(void) {
  FROM(_Bool, 256);
  FROM(char, 200);
  FROM(unsigned char, 200);
  FROM(short, 40000);
  FROM(unsigned short, 40000);
  FROM(int, -70000);
  FROM(unsigned, 4000000001u);
  FROM(long, -0x123456789abcdef);
  FROM(unsigned long, 0x8000008000000001);
  FROM(float, 100.75f);
  FROM(double, 0.25);

  volatile double big = 4e9, huge = 1.5e19, negative = -3.99;
  printf("%u %lu %d %ld\n", (unsigned)big, (unsigned long)huge, (int)negative, (long)negative);
  printf("%d %u %d %ld\n", (int)2147483648.0f, (unsigned)-5.0, (char)1e3, (long)-1e30);
  volatile int minus_one = -1;
  printf("%d %d %d\n", minus_one < 1u, minus_one < 1L, (long long)minus_one < 1ul);
  printf("%d %ld %ld\n", narrow(0x1ff), minus_one + 0u + 0L, minus_one ? minus_one : 0u + 0L);
  return 0;
}
