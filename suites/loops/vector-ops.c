/*
 * The weighted error of a line, sum of x (a x - y)^2, written as an array language would run it:
 * one library call for each operation, and a fresh temporary for each result.
 */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

static double *scaled(int n, double factor, const double *a) {
    double *result = allocate(n, sizeof *result);
    for (int i = 0; i < n; i++)
        result[i] = factor * a[i];
    return result;
}

static double *difference(int n, const double *a, const double *b) {
    double *result = allocate(n, sizeof *result);
    for (int i = 0; i < n; i++)
        result[i] = a[i] - b[i];
    return result;
}

static double *product(int n, const double *a, const double *b) {
    double *result = allocate(n, sizeof *result);
    for (int i = 0; i < n; i++)
        result[i] = a[i] * b[i];
    return result;
}

static double total(int n, const double *a) {
    double sum = 0.0;
    for (int i = 0; i < n; i++)
        sum += a[i];
    return sum;
}

static double weighted_error(int n, double slope, const double *x, const double *y) {
#pragma scop
    double *fitted = scaled(n, slope, x);
    double *residual = difference(n, fitted, y);
    double *squared = product(n, residual, residual);
    double *weighted = product(n, squared, x);
    double error = total(n, weighted);
    free(fitted);
    free(residual);
    free(squared);
    free(weighted);
#pragma endscop
    return error;
}

int main(int argc, char **argv) {
    int sizes[1];
    read_arguments(argc, argv, "THOUSANDS", sizes);
    int n = 1000 * sizes[0];

    double *x = allocate(n, sizeof *x);
    double *y = allocate(n, sizeof *y);
    fill_random(x, n, 0.0, 4.0);
    fill_random(y, n, 0.0, 6.0);

    double error = weighted_error(n, 1.5, x, y);

    report_doubles("error", &error, 1);
    free(x);
    free(y);
    return 0;
}
