/*
 * The viscous Burgers equation on n finite volumes with fixed ends. A step is a chain of stencils:
 * the flux in each cell, the flux through each face between two cells, and the update.
 */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

static void advance(int steps, int n, double courant, double viscosity, double *u) {
    double *flux = allocate(n, sizeof *flux);
    double *face = allocate(n - 1, sizeof *face);
#pragma scop
    for (int step = 0; step < steps; step++) {
        for (int i = 0; i < n; i++)
            flux[i] = 0.5 * u[i] * u[i];

        for (int i = 0; i < n - 1; i++)
            face[i] = 0.5 * (flux[i] + flux[i + 1]) - viscosity * (u[i + 1] - u[i]);

        for (int i = 1; i < n - 1; i++)
            u[i] -= courant * (face[i] - face[i - 1]);
    }
#pragma endscop
    free(flux);
    free(face);
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "STEPS N", sizes);
    int steps = sizes[0], n = sizes[1];

    double *u = allocate(n, sizeof *u);
    fill_random(u, n, 0.5, 1.5);

    advance(steps, n, 0.3, 0.8, u);

    report_doubles("u", u, n);
    free(u);
    return 0;
}
