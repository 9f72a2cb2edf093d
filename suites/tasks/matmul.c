/* Fills two square matrices, each from a seed of its own, and multiplies them. */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

#define SEED_LIMIT 1000000000

static void initialise(int n, double *matrix, unsigned seed) {
    for (int i = 0; i < n * n; i++) {
        seed = seed * 1664525u + 1013904223u;
        matrix[i] = (seed >> 16) / 65536.0;
    }
}

static void multiply(int n, const double *a, const double *b, double *product) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            double sum = 0.0;
            for (int k = 0; k < n; k++)
                sum += a[i * n + k] * b[k * n + j];
            product[i * n + j] = sum;
        }
    }
}

int main(int argc, char **argv) {
    int n;
    read_arguments(argc, argv, "N", &n);
    unsigned seed_a = random_below(SEED_LIMIT);
    unsigned seed_b = random_below(SEED_LIMIT);

    double *a = allocate(n * n, sizeof *a);
    double *b = allocate(n * n, sizeof *b);
    double *product = allocate(n * n, sizeof *product);

#pragma scop
    initialise(n, a, seed_a);
    initialise(n, b, seed_b);
    multiply(n, a, b, product);
#pragma endscop

    report_doubles("product", product, n * n);
    free(a);
    free(b);
    free(product);
    return 0;
}
