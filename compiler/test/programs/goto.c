/* Jumps out of and into loops, and computed goto. */
#include <stdio.h>

static int interpret(const unsigned char *code) {
  static void *const handlers[] = {&&halt, &&increment, &&twice};
  int value = 0;
  goto *handlers[*code++];
increment:
  value++;
  goto *handlers[*code++];
twice:
  value *= 2;
  goto *handlers[*code++];
halt:
  return value;
}

static int irreducible(int n) {
  int steps = 0;
  if (n % 2) goto odd;
  while (n > 0) {
    steps += 10;
    n--;
  odd:
    steps++;
    n--;
  }
  return steps;
}

int main(void) {
  int i, j;
  for (i = 1; i < 10; i++)
    for (j = 1; j < 10; j++)
      if (i * j == 42) goto found;
  puts("missing");
found:
  printf("%d %d\n", i, j);
  if (i++ < 8) goto found;
  printf("%d %d\n", irreducible(6), irreducible(7));
  printf("%d\n", interpret((const unsigned char[]){1, 2, 1, 2, 2, 0}));
  return 0;
}
