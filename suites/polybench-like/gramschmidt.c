/*
 * The factorisation A = Q R of an m by n matrix, m >= n, by the modified Gram-Schmidt process.
 * Q has orthonormal columns and R is upper triangular. A is used up.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/kernel.h"

static void gram_schmidt(int m, int n, double *a, double *q, double *r) {
#pragma scop
    for (int k = 0; k < n; k++) {
        double squares = 0.0;
        for (int i = 0; i < m; i++)
            squares += a[i * n + k] * a[i * n + k];
        r[k * n + k] = sqrt(squares);

        for (int i = 0; i < m; i++)
            q[i * n + k] = a[i * n + k] / r[k * n + k];

        for (int j = k + 1; j < n; j++) {
            r[k * n + j] = 0.0;
            for (int i = 0; i < m; i++)
                r[k * n + j] += q[i * n + k] * a[i * n + j];
        }

        for (int j = k + 1; j < n; j++)
            for (int i = 0; i < m; i++)
                a[i * n + j] -= q[i * n + k] * r[k * n + j];
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "M N", sizes);
    int m = sizes[0], n = sizes[1];

    double *a = allocate(m * n, sizeof *a);
    double *q = allocate(m * n, sizeof *q);
    double *r = allocate(n * n, sizeof *r);
    /* A random matrix is well conditioned if it is a good deal taller than it is wide. */
    fill_random(a, m * n, -1.0, 1.0);
    memset(r, 0, n * n * sizeof *r);

    gram_schmidt(m, n, a, q, r);

    report_doubles("Q", q, m * n);
    report_doubles("R", r, n * n);
    free(a);
    free(q);
    free(r);
    return 0;
}
