/*
 * Solves A x = b by Crout's factorisation A = L U without pivoting, and then L y = b and U x = y.
 * The factors replace A. U has a diagonal of ones, which is not stored.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void ludcmp(int n, double *a, const double *b, double *y, double *x) {
#pragma scop
    for (int k = 0; k < n; k++) {
        for (int i = k; i < n; i++) {
            double sum = 0.0;
            for (int s = 0; s < k; s++)
                sum += a[i * n + s] * a[s * n + k];
            a[i * n + k] -= sum;
        }

        for (int j = k + 1; j < n; j++) {
            double sum = 0.0;
            for (int s = 0; s < k; s++)
                sum += a[k * n + s] * a[s * n + j];
            a[k * n + j] = (a[k * n + j] - sum) / a[k * n + k];
        }
    }

    for (int i = 0; i < n; i++) {
        double sum = 0.0;
        for (int j = 0; j < i; j++)
            sum += a[i * n + j] * y[j];
        y[i] = (b[i] - sum) / a[i * n + i];
    }

    for (int i = n - 1; i >= 0; i--) {
        double sum = 0.0;
        for (int j = i + 1; j < n; j++)
            sum += a[i * n + j] * x[j];
        x[i] = y[i] - sum;
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int n;
    read_arguments(argc, argv, "N", &n);

    double *a = allocate(n * n, sizeof *a);
    double *b = allocate(n, sizeof *b);
    double *y = allocate(n, sizeof *y);
    double *x = allocate(n, sizeof *x);
    fill_dominant(n, a);
    fill_random(b, n, -1.0, 1.0);

    ludcmp(n, a, b, y, x);

    report_doubles("LU", a, n * n);
    report_doubles("x", x, n);
    free(a);
    free(b);
    free(y);
    free(x);
    return 0;
}
