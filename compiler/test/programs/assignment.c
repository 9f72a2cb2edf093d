/* Compound assignment, increments, and the values that they yield. */
#include <stdio.h>

static int cells[4] = {1, 2, 3, 4};
static int lookups;

static int *cell(int index) {
  lookups++;
  return &cells[index];
}

int main(void) {
  unsigned char byte = 250;
  signed char small = 127;
  _Bool flag = 0;
  printf("%d\n", byte += 10);
  printf("%d\n", small++);
  printf("%d\n", small);
  printf("%d\n", byte /= -2);
  flag++;
  flag++;
  printf("%d", flag);
  flag--;
  printf("%d", flag);
  flag--;
  printf("%d\n", flag);

  int n = 7;
  n *= 1.5;
  n <<= 2L;
  n %= 7u;
  n ^= 0x70;
  n |= 2;
  n &= ~16;
  n >>= 1;
  int a, b;
  a = b = small = n + 200;
  printf("%d %d %d\n", n, a, b);

  *cell(0) += 5;
  (*cell(1))++;
  --*cell(2);
  int *p = cells;
  *p++ *= 2;
  p += 2;
  *p-- -= 10;
  printf("%d %d %d %d, %d lookups, at %td\n", cells[0], cells[1], cells[2], cells[3], lookups, p - cells);
  return 0;
}
