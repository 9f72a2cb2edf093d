/* Function pointers, and the declarators that go with them. */
#include <stdio.h>
#include <stdlib.h>

typedef int binary(int, int);
static binary add, subtract;

static int add(int a, int b) { return a + b; }
static int subtract(int a, int b) { return a - b; }
static int (*choose(int index))(int, int) { return index ? subtract : &add; }
static int fold(binary step, int count) { return count ? step(fold(step, count - 1), count) : 0; }
static int descending(const void *a, const void *b) { return *(const int *)b - *(const int *)a; }

static const struct { const char *name; binary *run; } table[] = {{"add", add}, {"subtract", subtract}};

int main(void) {
  int (*print)(const char *, ...) = printf;
  for (int i = 0; i < 2; i++) {
    print("%s %d %d %d\n", table[i].name, table[i].run(7, 2), (**choose(i))(1, 5), fold(choose(i), 4));
  }
  int numbers[] = {3, 9, 1, 7};
  qsort(numbers, 4, sizeof *numbers, descending);
  print("%d %d %d %d %d\n", numbers[0], numbers[1], numbers[2], numbers[3], choose(0) == add);
  return 0;
}
