/*
 * Symmetric rank-2k update: C = alpha (A B' + B A') + beta C, where A and B are n by m. C is n by n
 * and symmetric, and only its lower triangle is updated.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void syr2k(int n, int m, double alpha, const double *a, const double *b, double beta,
                  double *c) {
#pragma scop
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            c[i * n + j] *= beta;

    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            for (int k = 0; k < m; k++)
                c[i * n + j] += alpha * (a[i * m + k] * b[j * m + k] + b[i * m + k] * a[j * m + k]);
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "N M", sizes);
    int n = sizes[0], m = sizes[1];

    double *a = allocate(n * m, sizeof *a);
    double *b = allocate(n * m, sizeof *b);
    double *c = allocate(n * n, sizeof *c);
    fill_random(a, n * m, -1.0, 1.0);
    fill_random(b, n * m, -1.0, 1.0);
    fill_random(c, n * n, -1.0, 1.0);

    syr2k(n, m, 1.7, a, b, 0.6, c);

    report_doubles("C", c, n * n);
    free(a);
    free(b);
    free(c);
    return 0;
}
