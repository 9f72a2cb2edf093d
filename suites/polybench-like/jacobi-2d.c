/*
 * Jacobi relaxation on an n by n grid with a fixed border: each point becomes the mean of itself
 * and its four neighbours. A step makes two sweeps, from u to v and back.
 */
#include <stdlib.h>
#include <string.h>

#include "common/kernel.h"

static void jacobi_2d(int steps, int n, double *u, double *v) {
#pragma scop
    for (int step = 0; step < steps; step++) {
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                v[i * n + j] = 0.2 * (u[(i - 1) * n + j] + u[i * n + j - 1] + u[i * n + j] +
                                      u[i * n + j + 1] + u[(i + 1) * n + j]);

        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                u[i * n + j] = 0.2 * (v[(i - 1) * n + j] + v[i * n + j - 1] + v[i * n + j] +
                                      v[i * n + j + 1] + v[(i + 1) * n + j]);
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "STEPS N", sizes);
    int steps = sizes[0], n = sizes[1];

    double *u = allocate(n * n, sizeof *u);
    double *v = allocate(n * n, sizeof *v);
    fill_random(u, n * n, 0.0, 100.0);
    memcpy(v, u, n * n * sizeof *v);

    jacobi_2d(steps, n, u, v);

    report_doubles("u", u, n * n);
    free(u);
    free(v);
    return 0;
}
