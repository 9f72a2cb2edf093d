/*
 * Cholesky factorisation A = L L' of a symmetric positive definite matrix, a row at a time.
 * L replaces the lower triangle of A.
 */
#include <math.h>
#include <stdlib.h>

#include "common/kernel.h"

static void cholesky(int n, double *a) {
#pragma scop
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++) {
            for (int k = 0; k < j; k++)
                a[i * n + j] -= a[i * n + k] * a[j * n + k];
            a[i * n + j] /= a[j * n + j];
        }
        for (int k = 0; k < i; k++)
            a[i * n + i] -= a[i * n + k] * a[i * n + k];
        a[i * n + i] = sqrt(a[i * n + i]);
    }
#pragma endscop
}

/* A symmetric matrix is positive definite if a positive diagonal outweighs the rest of each row. */
static void fill_positive_definite(int n, double *a) {
    for (int i = 0; i < n; i++) {
        fill_random(&a[i * n], i + 1, -1.0, 1.0);
        for (int j = 0; j < i; j++)
            a[j * n + i] = a[i * n + j];
        a[i * n + i] += n + 1;
    }
}

int main(int argc, char **argv) {
    int n;
    read_arguments(argc, argv, "N", &n);

    double *a = allocate(n * n, sizeof *a);
    fill_positive_definite(n, a);

    cholesky(n, a);

    report_doubles("L", a, n * n);
    free(a);
    return 0;
}
