/* Pointer arithmetic, arrays of several dimensions, and restrict. */
#include <stdint.h>
#include <stdio.h>

struct triple { int a, b, c; };

static int grid[3][4];

static void add(int n, int *restrict to, const int *restrict from) {
  for (int i = 0; i < n; i++) to[i] += from[i];
}

static void swap(int **a, int **b) {
  int *kept = *a;
  *a = *b;
  *b = kept;
}

int main(void) {
  for (int i = 0; i < 12; i++) grid[i / 4][i % 4] = i * i;
  int (*row)[4] = grid + 1;
  printf("%d %d %d %d\n", (*row)[2], row[-1][3], 2[1[row]], **grid);
  printf("%zu %zu %zu %zu\n", sizeof grid, sizeof *grid, sizeof(grid + 0), sizeof *&grid);
  add(4, grid[0], grid[2]);
  int *first = grid[0], *last = &grid[0][3];
  swap(&first, &last);
  printf("%d %td %d %d\n", *first, last - first, first > last, *(first - 2u));

  struct triple triples[5];
  struct triple *end = triples + 5;
  printf("%td %td %td\n", triples - end, (char *)end - (char *)triples, (char *)(&triples + 1) - (char *)end);
  uint32_t word = 0x11223344;
  unsigned char *bytes = (unsigned char *)(uintptr_t)(void *)&word;
  bytes[3] = bytes[0];
  printf("%x\n", word);
  return 0;
}
