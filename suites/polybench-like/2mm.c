/*
 * Two matrix products in a chain: D = alpha (A B) C + beta D, where A is m by p, B is p by q,
 * C is q by n and D is m by n.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void two_products(int m, int p, int q, int n, double alpha, const double *a, const double *b,
                         const double *c, double beta, double *ab, double *d) {
#pragma scop
    for (int i = 0; i < m; i++)
        for (int j = 0; j < q; j++) {
            ab[i * q + j] = 0.0;
            for (int k = 0; k < p; k++)
                ab[i * q + j] += a[i * p + k] * b[k * q + j];
        }

    for (int i = 0; i < m; i++)
        for (int j = 0; j < n; j++)
            d[i * n + j] *= beta;

    for (int i = 0; i < m; i++)
        for (int j = 0; j < n; j++)
            for (int k = 0; k < q; k++)
                d[i * n + j] += alpha * ab[i * q + k] * c[k * n + j];
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[4];
    read_arguments(argc, argv, "M P Q N", sizes);
    int m = sizes[0], p = sizes[1], q = sizes[2], n = sizes[3];

    double *a = allocate(m * p, sizeof *a);
    double *b = allocate(p * q, sizeof *b);
    double *c = allocate(q * n, sizeof *c);
    double *ab = allocate(m * q, sizeof *ab);
    double *d = allocate(m * n, sizeof *d);
    fill_random(a, m * p, -1.0, 1.0);
    fill_random(b, p * q, -1.0, 1.0);
    fill_random(c, q * n, -1.0, 1.0);
    fill_random(d, m * n, -1.0, 1.0);

    two_products(m, p, q, n, 1.7, a, b, c, 0.6, ab, d);

    report_doubles("D", d, m * n);
    free(a);
    free(b);
    free(c);
    free(ab);
    free(d);
    return 0;
}
