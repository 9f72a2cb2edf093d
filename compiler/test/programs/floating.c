/* Floating arithmetic, literals, signed zeros and NaNs. */
#include <math.h>
#include <stdio.h>

int main(void) {
  volatile float a = 0.1f, b = 3;
  volatile double zero = 0, third = 1.0 / 3;
  printf("%a %a %a %a\n", a + b, a - b, a * b, a / b);
  printf("%a %a %a\n", a + third, 0.1f * 3 + 0.1, -zero);
  printf("%a %a %a %a\n", 0x1.8p1, 0x.1p-1070, 1e-45f, 1.e2);
  /* Just above a tie between two floats, and exactly on it once rounded to a double. */
  printf("%a\n", 1.00000005960464477539062500001f);
  double nan = zero / zero;
  printf("%d%d%d%d%d%d\n", nan < 1, nan <= 1, nan > 1, nan >= 1, nan == nan, nan != nan);
  printf("%d %d %d %d\n", !(nan < 1), !nan, !-zero, nan ? 1 : 2);
  if (!(nan >= 0)) puts("unordered");
  printf("%f %f %f\n", 1 / zero, 1 / -zero, nan);
  printf("%a %a %a %a\n", sqrt(third), sqrtf(b), fabs(-third), fabsf(-a));
  float sum = 16777216;
  sum++;
  sum += 1.0000001;
  long double wide = 2.5L;
  printf("%.1f %.2Lf\n", sum, wide * 3);
  return 0;
}
