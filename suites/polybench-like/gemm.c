/* General matrix product: C = alpha A B + beta C, where A is m by p, B is p by n and C is m by n.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void gemm(int m, int n, int p, double alpha, const double *a, const double *b, double beta,
                 double *c) {
#pragma scop
    for (int i = 0; i < m; i++)
        for (int j = 0; j < n; j++)
            c[i * n + j] *= beta;

    for (int i = 0; i < m; i++)
        for (int k = 0; k < p; k++)
            for (int j = 0; j < n; j++)
                c[i * n + j] += alpha * a[i * p + k] * b[k * n + j];
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[3];
    read_arguments(argc, argv, "M N P", sizes);
    int m = sizes[0], n = sizes[1], p = sizes[2];

    double *a = allocate(m * p, sizeof *a);
    double *b = allocate(p * n, sizeof *b);
    double *c = allocate(m * n, sizeof *c);
    fill_random(a, m * p, -1.0, 1.0);
    fill_random(b, p * n, -1.0, 1.0);
    fill_random(c, m * n, -1.0, 1.0);

    gemm(m, n, p, 1.7, a, b, 0.6, c);

    report_doubles("C", c, m * n);
    free(a);
    free(b);
    free(c);
    return 0;
}
