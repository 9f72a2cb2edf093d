/* Variable-length arrays: as locals, parameters and types, and freed when their scope ends. */
#include <stdio.h>
#include <stdlib.h>

static void fill(int rows, int columns, double matrix[*][*]);

static void fill(int rows, int columns, double matrix[restrict rows][columns]) {
  for (int i = 0; i < rows; i++)
    for (int j = 0; j < columns; j++) matrix[i][j] = i + j / 10.0;
  printf("%zu\n", sizeof *matrix);
}

/* Would take gigabytes of stack if any way out of the block kept the array. */
static int churn(int size) {
  int total = 0, round = 0;
again:
  for (int i = 0; i < 50; i++) {
    volatile char scratch[size + i];
    scratch[size - 1] = i;
    total += scratch[size - 1];
    if (i % 3 == 0) continue;
    if (i == 40 && ++round < 60) goto again;
    if (i == 45) break;
  }
  return total;
}

int main(void) {
  int n = 3;
  double matrix[n][n + 1];
  typedef short row[n++];
  fill(3, 4, matrix);
  row rows[2];
  printf("%g %zu %zu %d\n", matrix[2][3], sizeof matrix, sizeof rows, n);

  double (*heap)[n][n] = malloc(sizeof(double[n][n]));
  fill(n, n, *heap);
  double (*cursor)[n] = *heap;
  cursor += 2;
  cursor++;
  printf("%g %td %g\n", cursor[0][1], cursor - *heap, ((double (*)[n / 2]) heap)[3][0]);
  free(heap);
  printf("%d\n", churn(1 << 20));
  return 0;
}
