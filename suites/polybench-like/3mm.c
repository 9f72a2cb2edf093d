/*
 * Three matrix products in a tree: E = (A B) (C D), where A is m by p, B is p by q, C is q by r
 * and D is r by n.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void three_products(int m, int p, int q, int r, int n, const double *a, const double *b,
                           const double *c, const double *d, double *ab, double *cd, double *e) {
#pragma scop
    for (int i = 0; i < m; i++)
        for (int j = 0; j < q; j++) {
            ab[i * q + j] = 0.0;
            for (int k = 0; k < p; k++)
                ab[i * q + j] += a[i * p + k] * b[k * q + j];
        }

    for (int i = 0; i < q; i++)
        for (int j = 0; j < n; j++) {
            cd[i * n + j] = 0.0;
            for (int k = 0; k < r; k++)
                cd[i * n + j] += c[i * r + k] * d[k * n + j];
        }

    for (int i = 0; i < m; i++)
        for (int j = 0; j < n; j++) {
            e[i * n + j] = 0.0;
            for (int k = 0; k < q; k++)
                e[i * n + j] += ab[i * q + k] * cd[k * n + j];
        }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[5];
    read_arguments(argc, argv, "M P Q R N", sizes);
    int m = sizes[0], p = sizes[1], q = sizes[2], r = sizes[3], n = sizes[4];

    double *a = allocate(m * p, sizeof *a);
    double *b = allocate(p * q, sizeof *b);
    double *c = allocate(q * r, sizeof *c);
    double *d = allocate(r * n, sizeof *d);
    double *ab = allocate(m * q, sizeof *ab);
    double *cd = allocate(q * n, sizeof *cd);
    double *e = allocate(m * n, sizeof *e);
    fill_random(a, m * p, -1.0, 1.0);
    fill_random(b, p * q, -1.0, 1.0);
    fill_random(c, q * r, -1.0, 1.0);
    fill_random(d, r * n, -1.0, 1.0);

    three_products(m, p, q, r, n, a, b, c, d, ab, cd, e);

    report_doubles("E", e, m * n);
    free(a);
    free(b);
    free(c);
    free(d);
    free(ab);
    free(cd);
    free(e);
    return 0;
}
