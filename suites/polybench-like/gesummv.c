/* The sum of two matrix-vector products: y = alpha A x + beta B x, where A and B are n by n. */
#include <stdlib.h>

#include "common/kernel.h"

static void gesummv(int n, double alpha, const double *a, double beta, const double *b,
                    const double *x, double *ax, double *bx, double *y) {
#pragma scop
    for (int i = 0; i < n; i++) {
        ax[i] = 0.0;
        for (int j = 0; j < n; j++)
            ax[i] += a[i * n + j] * x[j];
    }

    for (int i = 0; i < n; i++) {
        bx[i] = 0.0;
        for (int j = 0; j < n; j++)
            bx[i] += b[i * n + j] * x[j];
    }

    for (int i = 0; i < n; i++)
        y[i] = alpha * ax[i] + beta * bx[i];
#pragma endscop
}

int main(int argc, char **argv) {
    int n;
    read_arguments(argc, argv, "N", &n);

    double *a = allocate(n * n, sizeof *a);
    double *b = allocate(n * n, sizeof *b);
    double *x = allocate(n, sizeof *x);
    double *ax = allocate(n, sizeof *ax);
    double *bx = allocate(n, sizeof *bx);
    double *y = allocate(n, sizeof *y);
    fill_random(a, n * n, -1.0, 1.0);
    fill_random(b, n * n, -1.0, 1.0);
    fill_random(x, n, -1.0, 1.0);

    gesummv(n, 1.7, a, 0.6, b, x, ax, bx, y);

    report_doubles("y", y, n);
    free(a);
    free(b);
    free(x);
    free(ax);
    free(bx);
    free(y);
    return 0;
}
