/*
 * Gauss-Seidel relaxation on an n by n grid with a fixed border: each point becomes the mean of the
 * three by three block around it. The sweep is in place, so four of the nine values are new.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void seidel_2d(int steps, int n, double *u) {
#pragma scop
    for (int step = 0; step < steps; step++)
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++) {
                double above = u[(i - 1) * n + j - 1] + u[(i - 1) * n + j] + u[(i - 1) * n + j + 1];
                double level = u[i * n + j - 1] + u[i * n + j] + u[i * n + j + 1];
                double below = u[(i + 1) * n + j - 1] + u[(i + 1) * n + j] + u[(i + 1) * n + j + 1];
                u[i * n + j] = (above + level + below) / 9.0;
            }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "STEPS N", sizes);
    int steps = sizes[0], n = sizes[1];

    double *u = allocate(n * n, sizeof *u);
    fill_random(u, n * n, 0.0, 100.0);

    seidel_2d(steps, n, u);

    report_doubles("u", u, n * n);
    free(u);
    return 0;
}
