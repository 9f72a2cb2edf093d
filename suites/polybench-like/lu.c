/*
 * Doolittle's factorisation A = L U without pivoting, in place. Step k finds row k of U and then
 * column k of L, whose diagonal of ones is not stored.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void lu(int n, double *a) {
#pragma scop
    for (int k = 0; k < n; k++) {
        for (int j = k; j < n; j++)
            for (int s = 0; s < k; s++)
                a[k * n + j] -= a[k * n + s] * a[s * n + j];

        for (int i = k + 1; i < n; i++) {
            for (int s = 0; s < k; s++)
                a[i * n + k] -= a[i * n + s] * a[s * n + k];
            a[i * n + k] /= a[k * n + k];
        }
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int n;
    read_arguments(argc, argv, "N", &n);

    double *a = allocate(n * n, sizeof *a);
    fill_dominant(n, a);

    lu(n, a);

    report_doubles("LU", a, n * n);
    free(a);
    return 0;
}
