/* The sample covariance of m variables. `data` has a row for each of n observations. */
#include <stdlib.h>

#include "common/kernel.h"

static void covariance(int n, int m, double *data, double *mean, double *cov) {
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

    for (int i = 0; i < m; i++)
        for (int j = 0; j <= i; j++) {
            cov[i * m + j] = 0.0;
            for (int k = 0; k < n; k++)
                cov[i * m + j] += data[k * m + i] * data[k * m + j];
            cov[i * m + j] /= n - 1;
            cov[j * m + i] = cov[i * m + j];
        }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "OBSERVATIONS VARIABLES", sizes);
    int n = sizes[0], m = sizes[1];

    double *data = allocate(n * m, sizeof *data);
    double *mean = allocate(m, sizeof *mean);
    double *cov = allocate(m * m, sizeof *cov);
    fill_observations(n, m, data);

    covariance(n, m, data, mean, cov);

    report_doubles("mean", mean, m);
    report_doubles("covariance", cov, m * m);
    free(data);
    free(mean);
    free(cov);
    return 0;
}
