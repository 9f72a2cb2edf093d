/* The normal-equations product y = A' (A x), where A is m by n and A' is its transpose. */
#include <stdlib.h>

#include "common/kernel.h"

static void atax(int m, int n, const double *a, const double *x, double *ax, double *y) {
#pragma scop
    for (int i = 0; i < m; i++) {
        ax[i] = 0.0;
        for (int j = 0; j < n; j++)
            ax[i] += a[i * n + j] * x[j];
    }

    for (int j = 0; j < n; j++)
        y[j] = 0.0;

    for (int i = 0; i < m; i++)
        for (int j = 0; j < n; j++)
            y[j] += a[i * n + j] * ax[i];
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "M N", sizes);
    int m = sizes[0], n = sizes[1];

    double *a = allocate(m * n, sizeof *a);
    double *x = allocate(n, sizeof *x);
    double *ax = allocate(m, sizeof *ax);
    double *y = allocate(n, sizeof *y);
    fill_random(a, m * n, -1.0, 1.0);
    fill_random(x, n, -1.0, 1.0);

    atax(m, n, a, x, ax, y);

    report_doubles("y", y, n);
    free(a);
    free(x);
    free(ax);
    free(y);
    return 0;
}
