/* The three loops, with break and continue, and the scopes of their variables. */
#include <stdio.h>

int main(void) {
  int i = 100;
  for (int i = 0, j = 10; i < j; i++, j--) {
    if (i == 1) continue;
    int j = i * i;
    printf("%d ", j);
  }
  printf("%d\n", i);

  do {
    if (--i % 2) continue;
    printf("%d ", i);
  } while (i > 93);
  do puts("once");
  while (0);

  while (1) {
    for (;;) {
      if (++i % 5 == 0) break;
    }
    if (i > 110) break;
    else if (i == 100) continue;
    else if (i == 105) printf("middle ");
    else printf("%d ", i);
  }
  while (i-- > 120) puts("never");
  printf("%d\n", i);
  return 0;
}
