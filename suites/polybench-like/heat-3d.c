/*
 * The heat equation on an n by n by n grid with fixed faces, by explicit steps with the seven-point
 * Laplacian. A step makes two sweeps, from u to v and back.
 */
#include <stdlib.h>
#include <string.h>

#include "common/kernel.h"

/* Diffusivity times a sweep's time, over the square of the spacing. It is stable up to 1/6. */
#define RATE 0.1
#define AT(i, j, k) (((i)*n + (j)) * n + (k))

static void heat_3d(int steps, int n, double *u, double *v) {
#pragma scop
    for (int step = 0; step < steps; step++) {
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                for (int k = 1; k < n - 1; k++)
                    v[AT(i, j, k)] =
                        (1.0 - 6.0 * RATE) * u[AT(i, j, k)] +
                        RATE * (u[AT(i - 1, j, k)] + u[AT(i + 1, j, k)] + u[AT(i, j - 1, k)] +
                                u[AT(i, j + 1, k)] + u[AT(i, j, k - 1)] + u[AT(i, j, k + 1)]);

        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                for (int k = 1; k < n - 1; k++)
                    u[AT(i, j, k)] =
                        (1.0 - 6.0 * RATE) * v[AT(i, j, k)] +
                        RATE * (v[AT(i - 1, j, k)] + v[AT(i + 1, j, k)] + v[AT(i, j - 1, k)] +
                                v[AT(i, j + 1, k)] + v[AT(i, j, k - 1)] + v[AT(i, j, k + 1)]);
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "STEPS N", sizes);
    int steps = sizes[0], n = sizes[1];

    double *u = allocate(volume(n, n, n), sizeof *u);
    double *v = allocate(volume(n, n, n), sizeof *v);
    fill_random(u, n * n * n, 0.0, 100.0);
    memcpy(v, u, n * n * n * sizeof *v);

    heat_3d(steps, n, u, v);

    report_doubles("u", u, n * n * n);
    free(u);
    free(v);
    return 0;
}
