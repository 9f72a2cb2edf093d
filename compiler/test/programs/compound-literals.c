/* Compound literals, which are objects that are initialised afresh each time. */
#include <stdio.h>

struct pair { int a, b; };

static int *shared = (int[]){4, 5, 6};
static struct pair copied = (struct pair){7, 8};

static int total(const struct pair *pair) { return pair->a + pair->b; }

int main(void) {
  shared[1]++;
  printf("%d %d %zu\n", shared[1], copied.b, sizeof(char[]){1, 2, 3});
  for (int i = 0; i < 3; i++) {
    int *cells = (int[3]){i};
    cells[1] += 10;
    printf("%d %d %d\n", cells[0], cells[1], total(&(struct pair){.b = i * 2}));
  }
  copied = (struct pair){copied.b, copied.a};
  printf("%d %d %d\n", copied.a, copied.b, ++(int){41});
  return 0;
}
