/* K&R definitions, implicit int, and calls of functions that were never declared. */
char *malloc();
double half();
static calls;

sum(values, count, weight)
short *values;
char weight;
{
  register total = 0;
  calls++;
  while (count--) total += *values++ * weight;
  return total;
}

main() {
  short *values = (short *)malloc(3 * sizeof(short));
  values[0] = 1;
  values[1] = 2;
  values[2] = -7;
  printf("%d %g\n", sum(values, 3, 258), half(3.0f));
  printf("%d %d %d %g\n", later(4), calls, (int)strlen("four"), floor(2.5));
  exit(0);
}

double half(x)
float x;
{
  return x / 2;
}

later(n) { return n ? n + later(n - 1) : 0; }
