/* C11's _Generic, _Static_assert and _Noreturn. */
#include <stdio.h>
#include <stdlib.h>

#define NAME(x)                                                                         \
  _Generic(x, char: "char", signed char: "signed char", int: "int", float: "float",     \
           double: "double", long double: "long double", char *: "char *",              \
           const char *: "const char *", int (*)(void): "function", default: "other")

_Static_assert(sizeof(long) == 8 && (char)-1 < 0, "the data model is LP64 with signed char");

static _Noreturn void leave(void) { exit(0); }

int main(void) {
  const char c = 0, text[] = "";
  int untouched = 0;
  printf("%s, %s, %s\n", NAME(c), NAME((signed char)c), NAME(+c));
  printf("%s, %s, %s\n", NAME(1.f * 1L), NAME(1.f + 1.), NAME(1.L));
  printf("%s, %s, %s\n", NAME("literal"), NAME(text), NAME(c ? "" : text));
  printf("%s, %s, %s\n", NAME(main), NAME(&c + 1 - &c), NAME(untouched++));
  _Generic(0, int: untouched, default: c) += 5;
  printf("%d\n", untouched);
  leave();
}
