/*
 * Gradient descent with momentum towards a target vector. Each step streams four times over four
 * arrays that together take KIB KiB, and there are as many steps as update about UPDATES thousand
 * weights. Defining FOOTPRINT_KIB overrides KIB, so a study can sweep the footprint.
 */
#include <stdlib.h>
#include <string.h>

#include "../polybench-like/common/kernel.h"

#define ARRAYS 4

static void descend(int steps, int n, const double *target, double *weight, double *gradient,
                    double *velocity) {
    const double decay = 0.01, friction = 0.9, rate = 0.05;
#pragma scop
    for (int step = 0; step < steps; step++) {
        for (int i = 0; i < n; i++)
            gradient[i] = weight[i] - target[i];

        for (int i = 0; i < n; i++)
            gradient[i] += decay * weight[i];

        for (int i = 0; i < n; i++)
            velocity[i] = friction * velocity[i] + gradient[i];

        for (int i = 0; i < n; i++)
            weight[i] -= rate * velocity[i];
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "KIB UPDATES", sizes);
#ifdef FOOTPRINT_KIB
    sizes[0] = FOOTPRINT_KIB;
#endif
    int n = sizes[0] * 1024 / (ARRAYS * (int)sizeof(double));
    int steps = (1000 * sizes[1] + n - 1) / n;

    double *target = allocate(n, sizeof *target);
    double *weight = allocate(n, sizeof *weight);
    double *gradient = allocate(n, sizeof *gradient);
    double *velocity = allocate(n, sizeof *velocity);
    fill_random(target, n, 1.0, 2.0);
    memset(weight, 0, n * sizeof *weight);
    memset(gradient, 0, n * sizeof *gradient);
    memset(velocity, 0, n * sizeof *velocity);

    descend(steps, n, target, weight, gradient, velocity);

    report_doubles("weight", weight, n);
    free(target);
    free(weight);
    free(gradient);
    free(velocity);
    return 0;
}
