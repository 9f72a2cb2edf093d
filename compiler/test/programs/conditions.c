/* Short circuits, the conditional operator and the comma operator. */
#include <stdio.h>

static int trace(int id, int value) {
  printf("%d", id);
  return value;
}

int main(void) {
  for (int bits = 0; bits < 8; bits++) {
    int a = bits & 1, b = bits & 2, c = bits & 4;
    printf("=%d ", (trace(1, a) && trace(2, b)) || trace(3, c));
    printf("=%d ", !(trace(1, a) || trace(2, b)) && !trace(3, c));
    printf("=%d ", !(trace(1, a) && !trace(2, b)));
    if (trace(1, a) ? trace(2, b) : (trace(3, 0), c)) printf("yes ");
    if ((a < b) == 0 && (b || c) != 0) printf("both ");
    trace(4, a) && trace(5, b) && trace(6, c);
    a ? (void)trace(7, 0) : (void)trace(8, 0);
    printf(" %g %d\n", b ? 1 : 2.5, c ?: -1);
  }
  long wide = 1L << 40;
  const char *none = 0;
  printf("%d %d %d %d\n", !wide, (int)wide ? 1 : 0, (_Bool)wide, none && *none);
  printf("%s\n", none ? none : "default");
  return 0;
}
