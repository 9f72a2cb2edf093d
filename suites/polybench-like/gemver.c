/*
 * A rank-two update of an n by n matrix, and then two products with it:
 * A = A + u1 v1' + u2 v2', x = beta A' y + z and w = alpha A x.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void gemver(int n, double alpha, double beta, double *a, const double *u1, const double *v1,
                   const double *u2, const double *v2, const double *y, const double *z, double *x,
                   double *w) {
#pragma scop
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            a[i * n + j] += u1[i] * v1[j] + u2[i] * v2[j];

    for (int i = 0; i < n; i++) {
        x[i] = 0.0;
        for (int j = 0; j < n; j++)
            x[i] += a[j * n + i] * y[j];
    }

    for (int i = 0; i < n; i++)
        x[i] = beta * x[i] + z[i];

    for (int i = 0; i < n; i++) {
        w[i] = 0.0;
        for (int j = 0; j < n; j++)
            w[i] += a[i * n + j] * x[j];
        w[i] *= alpha;
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int n;
    read_arguments(argc, argv, "N", &n);

    double *a = allocate(n * n, sizeof *a);
    double *u1 = allocate(n, sizeof *u1);
    double *v1 = allocate(n, sizeof *v1);
    double *u2 = allocate(n, sizeof *u2);
    double *v2 = allocate(n, sizeof *v2);
    double *y = allocate(n, sizeof *y);
    double *z = allocate(n, sizeof *z);
    double *x = allocate(n, sizeof *x);
    double *w = allocate(n, sizeof *w);
    fill_random(a, n * n, -1.0, 1.0);
    fill_random(u1, n, -1.0, 1.0);
    fill_random(v1, n, -1.0, 1.0);
    fill_random(u2, n, -1.0, 1.0);
    fill_random(v2, n, -1.0, 1.0);
    fill_random(y, n, -1.0, 1.0);
    fill_random(z, n, -1.0, 1.0);

    gemver(n, 1.7, 0.6, a, u1, v1, u2, v2, y, z, x, w);

    report_doubles("A", a, n * n);
    report_doubles("x", x, n);
    report_doubles("w", w, n);
    free(a);
    free(u1);
    free(v1);
    free(u2);
    free(v2);
    free(y);
    free(z);
    free(x);
    free(w);
    return 0;
}
