/* Products with an n by n matrix and with its transpose: x1 = x1 + A y1 and x2 = x2 + A' y2. */
#include <stdlib.h>

#include "common/kernel.h"

static void mvt(int n, const double *a, const double *y1, const double *y2, double *x1,
                double *x2) {
#pragma scop
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            x1[i] += a[i * n + j] * y1[j];

    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            x2[i] += a[j * n + i] * y2[j];
#pragma endscop
}

int main(int argc, char **argv) {
    int n;
    read_arguments(argc, argv, "N", &n);

    double *a = allocate(n * n, sizeof *a);
    double *y1 = allocate(n, sizeof *y1);
    double *y2 = allocate(n, sizeof *y2);
    double *x1 = allocate(n, sizeof *x1);
    double *x2 = allocate(n, sizeof *x2);
    fill_random(a, n * n, -1.0, 1.0);
    fill_random(y1, n, -1.0, 1.0);
    fill_random(y2, n, -1.0, 1.0);
    fill_random(x1, n, -1.0, 1.0);
    fill_random(x2, n, -1.0, 1.0);

    mvt(n, a, y1, y2, x1, x2);

    report_doubles("x1", x1, n);
    report_doubles("x2", x2, n);
    free(a);
    free(y1);
    free(y2);
    free(x1);
    free(x2);
    return 0;
}
