/* Variadic functions: promotions, structs, copied lists, and lists passed on. */
#include <stdarg.h>
#include <stdio.h>

struct triple { char c; float f; int i; };

static void show(const char *kinds, ...) {
  va_list list;
  va_start(list, kinds);
  for (; *kinds; kinds++) {
    if (*kinds == 'i') printf("%d ", va_arg(list, int));
    if (*kinds == 'u') printf("%u ", va_arg(list, unsigned));
    if (*kinds == 'l') printf("%ld ", va_arg(list, long));
    if (*kinds == 'd') printf("%g ", va_arg(list, double));
    if (*kinds == 's') printf("%s ", va_arg(list, char *));
    if (*kinds == 't') {
      struct triple t = va_arg(list, struct triple);
      printf("%c/%g/%d ", t.c, t.f, t.i);
    }
  }
  va_end(list);
  putchar('\n');
}

static struct triple twice(double scale, const char *format, ...) {
  va_list list, copy;
  va_start(list, format);
  va_copy(copy, list);
  int length = vprintf(format, list);
  vprintf(format, copy);
  va_end(copy);
  va_end(list);
  return (struct triple){'r', scale, length};
}

int main(void) {
  show("");
  show("iiuldds", (char)-1, (unsigned short)65535, -1u, -1L << 40, 1.5f, 2.25, "text");
  show("titd", (struct triple){'a', 0.5f, 1}, 2, twice(3, "%d %s\n", 4, "five"), 6.0);
  show("iiiiiiiiiidddddddddd", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1., 2., 3., 4., 5., 6., 7., 8., 9., 10.);
  return 0;
}
