/* Structs as values: assigned, passed, returned and selected. */
#include <stdio.h>

typedef struct { double x, y; } point;
typedef struct { char tag; short small; point where; const char *name; } mixed;
typedef struct { int cells[100]; } large;
typedef struct { char text[3]; } odd;

static point flipped(point p) { return (point){p.y, p.x}; }
static point twice_flipped(point p) { return flipped(flipped(p)); }
static odd word(void) { return (odd){"hi"}; }

static large scaled(large copy, int factor) {
  for (int i = 0; i < 100; i++) copy.cells[i] *= factor;
  return copy;
}

static mixed global = {'g', -2, {1, 2}, "global"};

static int unaffected(mixed copy) {
  global.small = 99;
  return copy.small;
}

int main(void) {
  point p = {1.5, -2}, q, r;
  q = r = p;
  p = flipped(p);
  printf("%g %g %g %g\n", p.x, p.y, q.x, twice_flipped(r).y);
  printf("%g %g\n", (p.x < 0 ? q : p).x, (p.x = 0, p).y);

  large numbers = {{[1] = 1, [99] = 7}};
  large tripled = scaled(numbers, 3);
  printf("%d %d %d\n", numbers.cells[99], tripled.cells[99], scaled(tripled, 2).cells[1]);

  mixed list[2] = {global};
  list[1] = list[0];
  list[1].where = flipped(list[1].where);
  printf("%c %s %g %d\n", list[1].tag, list[1].name, list[1].where.x, unaffected(global));
  printf("%s %zu %zu\n", word().text, sizeof(mixed), sizeof(odd));

  struct node { int value; struct node *next; } tail = {2, 0}, head = {1, &tail};
  head = *head.next;
  printf("%d %d\n", head.value, head.next == 0);
  return 0;
}
