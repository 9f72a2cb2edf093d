/*
 * Summary statistics of a sample, a loop for each. The first three are independent of one another;
 * the variance and the skewness need the finished mean.
 */
#include <math.h>
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

enum { LEAST, GREATEST, MEAN, VARIANCE, SKEWNESS, STATISTICS };

static void summarise(int n, const double *sample, double *summary) {
#pragma scop
    double least = sample[0];
    for (int i = 1; i < n; i++)
        if (sample[i] < least)
            least = sample[i];

    double greatest = sample[0];
    for (int i = 1; i < n; i++)
        if (sample[i] > greatest)
            greatest = sample[i];

    double sum = 0.0;
    for (int i = 0; i < n; i++)
        sum += sample[i];
    double mean = sum / n;

    double squares = 0.0;
    for (int i = 0; i < n; i++)
        squares += (sample[i] - mean) * (sample[i] - mean);
    double variance = squares / n;

    double cubes = 0.0;
    for (int i = 0; i < n; i++)
        cubes += (sample[i] - mean) * (sample[i] - mean) * (sample[i] - mean);

    summary[LEAST] = least;
    summary[GREATEST] = greatest;
    summary[MEAN] = mean;
    summary[VARIANCE] = variance;
    summary[SKEWNESS] = cubes / n / (variance * sqrt(variance));
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[1];
    read_arguments(argc, argv, "THOUSANDS", sizes);
    int n = 1000 * sizes[0];

    double *sample = allocate(n, sizeof *sample);
    fill_random(sample, n, 10.0, 90.0);

    double summary[STATISTICS];
    summarise(n, sample, summary);

    report_doubles("summary", summary, STATISTICS);
    free(sample);
    return 0;
}
