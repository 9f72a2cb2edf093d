/*
 * Damped particles on springs whose anchor drifts, by the semi-implicit Euler method. The step's
 * length is worked out and logged where it is first needed, which is between the loops.
 */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

static double simulate(int steps, int n, const double *stiffness, double *position,
                       double *velocity, double *force, double *lengths) {
    double clock = 0.0, anchor = 0.0, energy = 0.0;
#pragma scop
    for (int step = 0; step < steps; step++) {
        for (int i = 0; i < n; i++)
            force[i] = stiffness[i] * (anchor - position[i]);

        double dt = 0.01 + 0.04 / (1.0 + clock);
        lengths[step] = dt;
        double damping = 1.0 - 0.02 * dt;
        for (int i = 0; i < n; i++)
            velocity[i] = damping * velocity[i] + dt * force[i];

        clock += dt;
        anchor = 0.1 * clock;
        for (int i = 0; i < n; i++)
            position[i] += dt * velocity[i];

        double squares = 0.0;
        for (int i = 0; i < n; i++)
            squares += velocity[i] * velocity[i];
        energy += 0.5 * squares * dt;
    }
#pragma endscop
    return energy / clock;
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "STEPS N", sizes);
    int steps = sizes[0], n = sizes[1];

    double *stiffness = allocate(n, sizeof *stiffness);
    double *position = allocate(n, sizeof *position);
    double *velocity = allocate(n, sizeof *velocity);
    double *force = allocate(n, sizeof *force);
    double *lengths = allocate(steps, sizeof *lengths);
    fill_random(stiffness, n, 1.0, 9.0);
    fill_random(position, n, -1.0, 1.0);
    fill_random(velocity, n, -1.0, 1.0);

    double energy = simulate(steps, n, stiffness, position, velocity, force, lengths);

    report_doubles("step lengths", lengths, steps);
    report_doubles("mean energy", &energy, 1);
    report_doubles("position", position, n);
    free(stiffness);
    free(position);
    free(velocity);
    free(force);
    free(lengths);
    return 0;
}
