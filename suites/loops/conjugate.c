/*
 * Conjugate gradients with a diagonal preconditioner, on a symmetric tridiagonal system of n
 * unknowns. Vectors have a zero before their first element and after their last.
 */
#include <stdlib.h>
#include <string.h>

#include "../polybench-like/common/kernel.h"

static double *zero_vector(int n) {
    double *vector = allocate(n + 2, sizeof *vector);
    memset(vector, 0, (n + 2) * sizeof *vector);
    return vector;
}

/* The matrix has `diagonal` on its diagonal and -1 beside it. r starts as the right-hand side. */
static void solve(int iterations, int n, const double *diagonal, double *r, double *x) {
    double *inverse = zero_vector(n), *z = zero_vector(n), *p = zero_vector(n), *q = zero_vector(n);
    double rho = 0.0;
    for (int i = 1; i <= n; i++) {
        inverse[i] = 1.0 / diagonal[i];
        p[i] = inverse[i] * r[i];
        rho += r[i] * p[i];
    }
#pragma scop
    for (int iteration = 0; iteration < iterations; iteration++) {
        for (int i = 1; i <= n; i++)
            q[i] = diagonal[i] * p[i] - p[i - 1] - p[i + 1];

        double curvature = 0.0;
        for (int i = 1; i <= n; i++)
            curvature += p[i] * q[i];
        double alpha = rho / curvature;

        for (int i = 1; i <= n; i++)
            x[i] += alpha * p[i];

        for (int i = 1; i <= n; i++)
            r[i] -= alpha * q[i];

        for (int i = 1; i <= n; i++)
            z[i] = inverse[i] * r[i];

        double previous = rho;
        rho = 0.0;
        for (int i = 1; i <= n; i++)
            rho += r[i] * z[i];
        double beta = rho / previous;

        for (int i = 1; i <= n; i++)
            p[i] = z[i] + beta * p[i];
    }
#pragma endscop
    free(inverse);
    free(z);
    free(p);
    free(q);
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "ITERATIONS N", sizes);
    int iterations = sizes[0], n = sizes[1];

    double *diagonal = zero_vector(n), *r = zero_vector(n), *x = zero_vector(n);
    fill_random(diagonal + 1, n, 2.01, 2.2);
    fill_random(r + 1, n, 0.0, 1.0);

    solve(iterations, n, diagonal, r, x);

    report_doubles("x", x + 1, n);
    free(diagonal);
    free(r);
    free(x);
    return 0;
}
