/*
 * Jacobi relaxation on a line of n points with fixed ends: each point becomes the mean of itself
 * and its two neighbours. A step makes two sweeps, from u to v and back.
 */
#include <stdlib.h>
#include <string.h>

#include "common/kernel.h"

static void jacobi_1d(int steps, int n, double *u, double *v) {
#pragma scop
    for (int step = 0; step < steps; step++) {
        for (int i = 1; i < n - 1; i++)
            v[i] = (1.0 / 3.0) * (u[i - 1] + u[i] + u[i + 1]);

        for (int i = 1; i < n - 1; i++)
            u[i] = (1.0 / 3.0) * (v[i - 1] + v[i] + v[i + 1]);
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "STEPS N", sizes);
    int steps = sizes[0], n = sizes[1];

    double *u = allocate(n, sizeof *u);
    double *v = allocate(n, sizeof *v);
    fill_random(u, n, 0.0, 100.0);
    memcpy(v, u, n * sizeof *v);

    jacobi_1d(steps, n, u, v);

    report_doubles("u", u, n);
    free(u);
    free(v);
    return 0;
}
