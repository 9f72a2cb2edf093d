/*
 * Peaceman and Rachford's alternating-direction implicit method for diffusion on an n by n grid
 * with a fixed border. r is each point's diffusivity, times half a time step, over the square of
 * the spacing. With Di and Dj the second differences along i and j, a step solves
 * (1 - r Di) v = (1 + r Dj) u and then (1 - r Dj) u = (1 + r Di) v.
 * Each line is a tridiagonal system. Elimination turns it into x[k] = gain[k] x[k + 1] + offset[k],
 * and substitution runs back along it.
 */
#include <stdlib.h>
#include <string.h>

#include "common/kernel.h"

static void adi(int steps, int n, const double *r, double *u, double *v, double *gain,
                double *offset) {
#pragma scop
    for (int step = 0; step < steps; step++) {
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                v[i * n + j] =
                    u[i * n + j] +
                    r[i * n + j] * (u[i * n + j - 1] - 2.0 * u[i * n + j] + u[i * n + j + 1]);

        for (int j = 1; j < n - 1; j++) {
            gain[0] = 0.0;
            offset[0] = v[j];
            for (int i = 1; i < n - 1; i++) {
                double pivot = 1.0 + r[i * n + j] * (2.0 - gain[i - 1]);
                gain[i] = r[i * n + j] / pivot;
                offset[i] = (v[i * n + j] + r[i * n + j] * offset[i - 1]) / pivot;
            }
            for (int i = n - 2; i > 0; i--)
                v[i * n + j] = gain[i] * v[(i + 1) * n + j] + offset[i];
        }

        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                u[i * n + j] =
                    v[i * n + j] +
                    r[i * n + j] * (v[(i - 1) * n + j] - 2.0 * v[i * n + j] + v[(i + 1) * n + j]);

        for (int i = 1; i < n - 1; i++) {
            gain[0] = 0.0;
            offset[0] = u[i * n];
            for (int j = 1; j < n - 1; j++) {
                double pivot = 1.0 + r[i * n + j] * (2.0 - gain[j - 1]);
                gain[j] = r[i * n + j] / pivot;
                offset[j] = (u[i * n + j] + r[i * n + j] * offset[j - 1]) / pivot;
            }
            for (int j = n - 2; j > 0; j--)
                u[i * n + j] = gain[j] * u[i * n + j + 1] + offset[j];
        }
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "STEPS N", sizes);
    int steps = sizes[0], n = sizes[1];

    double *r = allocate(n * n, sizeof *r);
    double *u = allocate(n * n, sizeof *u);
    double *v = allocate(n * n, sizeof *v);
    double *gain = allocate(n, sizeof *gain);
    double *offset = allocate(n, sizeof *offset);
    fill_random(r, n * n, 0.5, 1.0);
    fill_random(u, n * n, 0.0, 100.0);
    memcpy(v, u, n * n * sizeof *v);

    adi(steps, n, r, u, v, gain, offset);

    report_doubles("u", u, n * n);
    free(r);
    free(u);
    free(v);
    free(gain);
    free(offset);
    return 0;
}
