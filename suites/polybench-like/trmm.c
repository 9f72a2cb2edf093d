/*
 * Triangular matrix product, in place: B = alpha L' B, where B is m by n. L is m by m and lower
 * triangular with ones on its diagonal, and only the part below the diagonal is read.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void trmm(int m, int n, double alpha, const double *l, double *b) {
#pragma scop
    /* A row needs only the rows below it, which still hold their old values. */
    for (int i = 0; i < m; i++)
        for (int j = 0; j < n; j++)
            for (int k = i + 1; k < m; k++)
                b[i * n + j] += l[k * m + i] * b[k * n + j];

    for (int i = 0; i < m; i++)
        for (int j = 0; j < n; j++)
            b[i * n + j] *= alpha;
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "M N", sizes);
    int m = sizes[0], n = sizes[1];

    double *l = allocate(m * m, sizeof *l);
    double *b = allocate(m * n, sizeof *b);
    fill_random(l, m * m, -1.0, 1.0);
    fill_random(b, m * n, -1.0, 1.0);

    trmm(m, n, 1.7, l, b);

    report_doubles("B", b, m * n);
    free(l);
    free(b);
    return 0;
}
