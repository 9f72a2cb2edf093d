/*
 * Pearson's correlation between each pair of m variables. `data` has a row for each of n
 * observations, and is left holding their standard scores.
 */
#include <math.h>
#include <stdlib.h>

#include "common/kernel.h"

static void correlation(int n, int m, double *data, double *mean, double *deviation, double *corr) {
#pragma scop
    for (int j = 0; j < m; j++) {
        mean[j] = 0.0;
        for (int k = 0; k < n; k++)
            mean[j] += data[k * m + j];
        mean[j] /= n;
    }

    for (int k = 0; k < n; k++)
        for (int j = 0; j < m; j++)
            data[k * m + j] -= mean[j];

    for (int j = 0; j < m; j++) {
        deviation[j] = 0.0;
        for (int k = 0; k < n; k++)
            deviation[j] += data[k * m + j] * data[k * m + j];
        deviation[j] = sqrt(deviation[j] / n);
    }

    for (int k = 0; k < n; k++)
        for (int j = 0; j < m; j++)
            data[k * m + j] /= deviation[j];

    for (int i = 0; i < m; i++) {
        for (int j = 0; j < i; j++) {
            corr[i * m + j] = 0.0;
            for (int k = 0; k < n; k++)
                corr[i * m + j] += data[k * m + i] * data[k * m + j];
            corr[i * m + j] /= n;
            corr[j * m + i] = corr[i * m + j];
        }
        corr[i * m + i] = 1.0;
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "OBSERVATIONS VARIABLES", sizes);
    int n = sizes[0], m = sizes[1];

    double *data = allocate(n * m, sizeof *data);
    double *mean = allocate(m, sizeof *mean);
    double *deviation = allocate(m, sizeof *deviation);
    double *corr = allocate(m * m, sizeof *corr);
    fill_observations(n, m, data);

    correlation(n, m, data, mean, deviation, corr);

    report_doubles("mean", mean, m);
    report_doubles("deviation", deviation, m);
    report_doubles("correlation", corr, m * m);
    free(data);
    free(mean);
    free(deviation);
    free(corr);
    return 0;
}
