/* Solves L x = b by forward substitution, where L is n by n and lower triangular. */
#include <stdlib.h>

#include "common/kernel.h"

static void trisolv(int n, const double *l, const double *b, double *x) {
#pragma scop
    for (int i = 0; i < n; i++) {
        x[i] = b[i];
        for (int j = 0; j < i; j++)
            x[i] -= l[i * n + j] * x[j];
        x[i] /= l[i * n + i];
    }
#pragma endscop
}

/* A diagonal that outweighs the rest of each row keeps the solution from growing. */
static void fill_lower_triangle(int n, double *l) {
    for (int i = 0; i < n; i++) {
        fill_random(&l[i * n], i + 1, -1.0, 1.0);
        l[i * n + i] += n + 1;
    }
}

int main(int argc, char **argv) {
    int n;
    read_arguments(argc, argv, "N", &n);

    double *l = allocate(n * n, sizeof *l);
    double *b = allocate(n, sizeof *b);
    double *x = allocate(n, sizeof *x);
    fill_lower_triangle(n, l);
    fill_random(b, n, -1.0, 1.0);

    trisolv(n, l, b, x);

    report_doubles("x", x, n);
    free(l);
    free(b);
    free(x);
    return 0;
}
