/* Static storage: address constants, tentative definitions, and local statics. */
#include <stddef.h>
#include <stdio.h>

struct link { const char *name; const struct link *next; int cells[3]; };

int tentative;
int tentative;
extern int later[];
int *middle = &later[2] - 1;
int later[] = {10, 20, 30};
static const struct link ring[2] = {{"first", ring + 1, {1, 2, 3}}, {"second" + 1, &ring[0]}};
static const int *const cell = &ring->cells[2];
static const int limit = 6;
static double derived = limit / 4.0 + (1 ? 2 : 3);
static long distance = &later[2] - later;
static size_t offset = (size_t) & ((struct link *)0)->cells[1];
static char *as_bytes = (char *)later + sizeof(int);

static int counter(void) {
  static int count = 100;
  {
    static int count;
    count += 2;
    tentative = count;
  }
  return count++;
}

int main(void) {
  counter();
  printf("%d\n", counter());
  printf("%d %d %s %s %d\n", tentative, *middle, ring->next->name, ring->next->next->name, *cell);
  printf("%g %ld %zu %d\n", derived, distance, offset, *as_bytes);
  int tentative = -1;
  {
    extern int tentative;
    printf("%d\n", tentative);
  }
  return tentative + 1;
}
