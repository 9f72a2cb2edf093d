/*
 * Symmetric matrix product: C = alpha A B + beta C, where B and C are m by n. A is m by m and
 * symmetric, and only its lower triangle is read.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void symm(int m, int n, double alpha, const double *a, const double *b, double beta,
                 double *c) {
#pragma scop
    for (int i = 0; i < m; i++)
        for (int j = 0; j < n; j++)
            c[i * n + j] *= beta;

    for (int i = 0; i < m; i++)
        for (int j = 0; j < n; j++) {
            double sum = 0.0;
            /* Row i of A runs as far as the diagonal, and goes on down column i. */
            for (int k = 0; k < i; k++)
                sum += a[i * m + k] * b[k * n + j];
            for (int k = i; k < m; k++)
                sum += a[k * m + i] * b[k * n + j];
            c[i * n + j] += alpha * sum;
        }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "M N", sizes);
    int m = sizes[0], n = sizes[1];

    double *a = allocate(m * m, sizeof *a);
    double *b = allocate(m * n, sizeof *b);
    double *c = allocate(m * n, sizeof *c);
    fill_random(a, m * m, -1.0, 1.0);
    fill_random(b, m * n, -1.0, 1.0);
    fill_random(c, m * n, -1.0, 1.0);

    symm(m, n, 1.7, a, b, 0.6, c);

    report_doubles("C", c, m * n);
    free(a);
    free(b);
    free(c);
    return 0;
}
