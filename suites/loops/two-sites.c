/*
 * The mean square distance of two sites' records from each of a few trial levels. Each record is
 * swept once for each level. In `ref` either fits in the third-level cache, but not both.
 */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

static void try_levels(int levels, int n, const double *level, const double *coast,
                       const double *inland, double *coast_misfit, double *inland_misfit) {
#pragma scop
    for (int k = 0; k < levels; k++) {
        double sum = 0.0;
        for (int i = 0; i < n; i++)
            sum += (coast[i] - level[k]) * (coast[i] - level[k]);
        coast_misfit[k] = sum / n;
    }

    for (int k = 0; k < levels; k++) {
        double sum = 0.0;
        for (int i = 0; i < n; i++)
            sum += (inland[i] - level[k]) * (inland[i] - level[k]);
        inland_misfit[k] = sum / n;
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "LEVELS THOUSANDS", sizes);
    int levels = sizes[0], n = 1000 * sizes[1];

    double *level = allocate(levels, sizeof *level);
    double *coast_misfit = allocate(levels, sizeof *coast_misfit);
    double *inland_misfit = allocate(levels, sizeof *inland_misfit);
    double *coast = allocate(n, sizeof *coast);
    double *inland = allocate(n, sizeof *inland);
    fill_random(level, levels, 5.0, 20.0);
    fill_random(inland, n, -5.0, 35.0);
    fill_random(coast, n, 5.0, 25.0);

    try_levels(levels, n, level, coast, inland, coast_misfit, inland_misfit);

    report_doubles("coast", coast_misfit, levels);
    report_doubles("inland", inland_misfit, levels);
    free(level);
    free(coast_misfit);
    free(inland_misfit);
    free(coast);
    free(inland);
    return 0;
}
