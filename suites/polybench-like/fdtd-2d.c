/*
 * Yee's finite-difference time-domain scheme for a transverse electric wave in a metal box of
 * m by n cells, with i along x and j along y. hz lies at each cell's centre, ex on its m by n + 1
 * edges along x, and ey on its m + 1 by n edges along y. A source drives the middle cell.
 */
#include <stdlib.h>
#include <string.h>

#include "common/kernel.h"

/* The cells that light crosses in a step. The scheme is stable up to the square root of a half. */
#define COURANT 0.6

static void fdtd_2d(int steps, int m, int n, const double *source, double *ex, double *ey,
                    double *hz) {
#pragma scop
    for (int step = 0; step < steps; step++) {
        for (int i = 0; i < m; i++)
            for (int j = 1; j < n; j++)
                ex[i * (n + 1) + j] += COURANT * (hz[i * n + j] - hz[i * n + j - 1]);

        for (int i = 1; i < m; i++)
            for (int j = 0; j < n; j++)
                ey[i * n + j] -= COURANT * (hz[i * n + j] - hz[(i - 1) * n + j]);

        for (int i = 0; i < m; i++)
            for (int j = 0; j < n; j++)
                hz[i * n + j] += COURANT * ((ex[i * (n + 1) + j + 1] - ex[i * (n + 1) + j]) -
                                            (ey[(i + 1) * n + j] - ey[i * n + j]));

        hz[m / 2 * n + n / 2] += source[step];
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[3];
    read_arguments(argc, argv, "STEPS M N", sizes);
    int steps = sizes[0], m = sizes[1], n = sizes[2];

    double *source = allocate(steps, sizeof *source);
    double *ex = allocate(m * (n + 1), sizeof *ex);
    double *ey = allocate((m + 1) * n, sizeof *ey);
    double *hz = allocate(m * n, sizeof *hz);
    fill_random(source, steps, -1.0, 1.0);
    fill_random(hz, m * n, -1.0, 1.0);
    memset(ex, 0, m * (n + 1) * sizeof *ex);
    memset(ey, 0, (m + 1) * n * sizeof *ey);

    fdtd_2d(steps, m, n, source, ex, ey, hz);

    report_doubles("ex", ex, m * (n + 1));
    report_doubles("ey", ey, (m + 1) * n);
    report_doubles("hz", hz, m * n);
    free(source);
    free(ex);
    free(ey);
    free(hz);
    return 0;
}
