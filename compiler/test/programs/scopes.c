/* Names that are types in one scope and variables in the next, and C's separate name spaces. */
#include <stdio.h>

typedef int T;
struct T { T T; };
static long size(long T) { return sizeof(T); }
static T apply(T(T), T);
static T apply(T f(T), T x) { return f(x); }
static T square(T x) { return x * x; }

int main(void) {
  struct T s = {3};
  T x = 2;
  {
    unsigned T = 5;
    T * x;
    printf("%d %d\n", (T)-1, T * x);
  }
  printf("%d %ld %d\n", (T)-1, size(0), apply(square, s.T));
  {
    struct T;
    struct T *inner = 0;
    struct T { char bytes[10]; };
    int x = sizeof x + sizeof *inner;
    printf("%d\n", x);
  }
  goto T;
T:
  return 0;
}
