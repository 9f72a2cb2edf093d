/* Flexible array members, on the heap and with static initialisers. */
#include <stdio.h>
#include <stdlib.h>

struct vector { char count; double cells[]; };

static struct vector fixed = {3, {0.5, 1.5, 2.5}};
static struct { int length; char text[]; } message = {5, "hello"};
static int neighbour = 77;

int main(void) {
  struct vector *v = malloc(sizeof *v + 3 * sizeof v->cells[0]);
  *v = fixed;
  for (int i = 0; i < v->count; i++) v->cells[i] = fixed.cells[i] * 2;
  printf("%zu %g %g %s %d\n", sizeof *v, v->cells[0], v->cells[2], message.text, neighbour);
  free(v);
  return 0;
}
