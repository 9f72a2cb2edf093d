/*
 * Durbin's recursion for the Yule-Walker equations T y = -r. T is the n by n symmetric Toeplitz
 * matrix whose first row is 1, r[0], ..., r[n - 2]. Step k extends a solution of order k by one.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void durbin(int n, const double *r, double *y, double *reversed) {
#pragma scop
    double error = 1.0;
    for (int k = 0; k < n; k++) {
        double residual = r[k];
        for (int i = 0; i < k; i++)
            residual += r[k - 1 - i] * y[i];
        double reflection = -residual / error;

        for (int i = 0; i < k; i++)
            reversed[i] = y[k - 1 - i];

        for (int i = 0; i < k; i++)
            y[i] += reflection * reversed[i];
        y[k] = reflection;
        error *= 1.0 - reflection * reflection;
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int n;
    read_arguments(argc, argv, "N", &n);

    double *r = allocate(n, sizeof *r);
    double *y = allocate(n, sizeof *y);
    double *reversed = allocate(n, sizeof *reversed);
    /* The diagonal of T outweighs the rest of each row, so T is positive definite. */
    fill_random(r, n, -0.5 / n, 0.5 / n);

    durbin(n, r, y, reversed);

    report_doubles("y", y, n);
    free(r);
    free(y);
    free(reversed);
    return 0;
}
