/* Where C leaves the order open, it is that of gcc on x86-64. */
#include <stdio.h>

static int cells[4];
static int cursor;

static int say(int n) {
  printf("%d ", n);
  return n;
}

static int three(int a, int b, int c) { return a * 100 + b * 10 + c; }

static int bump(void) { return ++cursor; }

int main(void) {
  printf("= %d\n", three(say(1), say(2), say(3)));
  printf("= %d %d %d\n", say(1), say(2), say(3));
  printf("= %d\n", say(1) * say(2) - say(3));
  cells[say(1)] = three(say(2), 0, 0);
  cells[say(1)] += say(2);
  int list[] = {say(1), say(2), say(3)};
  cells[cursor] = bump();
  cursor += bump();
  printf("= %d %d %d %d\n", cells[0], cells[1], cursor, list[2]);
  printf("%d\n", cursor + bump());
  printf("%d\n", cursor - bump());
  printf("%d\n", cursor * bump());
  printf("%d\n", cursor < bump());
  printf("%d\n", bump() + cursor);
  int same[] = {[0 ... 2] = bump()};
  printf("%d %d %d\n", same[0], same[2], cursor);
  return 0;
}
