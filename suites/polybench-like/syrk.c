/*
 * Symmetric rank-k update: C = alpha A A' + beta C, where A is n by m. C is n by n and symmetric,
 * and only its lower triangle is updated.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void syrk(int n, int m, double alpha, const double *a, double beta, double *c) {
#pragma scop
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            c[i * n + j] *= beta;

    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            for (int k = 0; k < m; k++)
                c[i * n + j] += alpha * a[i * m + k] * a[j * m + k];
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "N M", sizes);
    int n = sizes[0], m = sizes[1];

    double *a = allocate(n * m, sizeof *a);
    double *c = allocate(n * n, sizeof *c);
    fill_random(a, n * m, -1.0, 1.0);
    fill_random(c, n * n, -1.0, 1.0);

    syrk(n, m, 1.7, a, 0.6, c);

    report_doubles("C", c, n * n);
    free(a);
    free(c);
    return 0;
}
