/*
 * Water in the n plots of a catchment, day by day: rain soaks in, and a share drains to the river.
 * Between the loops stand a reading of the gauge, which needs the first loop finished, and the
 * day's rate of drainage, which the second needs. They must part for the loops to meet.
 */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

static void run_season(int days, int n, const double *rain, const double *warmth,
                       const double *intake, double *soil, double *river, double *gauge) {
#pragma scop
    for (int day = 0; day < days; day++) {
        for (int i = 0; i < n; i++)
            soil[i] = 0.9 * soil[i] + rain[day] * intake[i];

        gauge[day] = soil[n / 2];
        double drainage = 0.1 / (1.0 + warmth[day]);

        for (int i = 0; i < n; i++)
            river[i] = 0.5 * river[i] + drainage * soil[i];
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "DAYS N", sizes);
    int days = sizes[0], n = sizes[1];

    double *rain = allocate(days, sizeof *rain);
    double *warmth = allocate(days, sizeof *warmth);
    double *gauge = allocate(days, sizeof *gauge);
    double *intake = allocate(n, sizeof *intake);
    double *soil = allocate(n, sizeof *soil);
    double *river = allocate(n, sizeof *river);
    fill_random(rain, days, 0.0, 12.0);
    fill_random(warmth, days, 0.0, 1.0);
    fill_random(intake, n, 0.2, 0.9);
    fill_random(soil, n, 10.0, 50.0);
    fill_random(river, n, 0.0, 5.0);

    run_season(days, n, rain, warmth, intake, soil, river, gauge);

    report_doubles("gauge", gauge, days);
    report_doubles("river", river, n);
    free(rain);
    free(warmth);
    free(gauge);
    free(intake);
    free(soil);
    free(river);
    return 0;
}
