/*
 * Calibrates a sensor's readings by a polynomial, and grades each by a search through the limits of
 * the grades. The first loop is a long chain that pipelines well. The second holds a loop of its
 * own, so a loop that does both jobs cannot be pipelined.
 */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

static void grade_readings(int n, int grades, const double *raw, const double *limit, double *value,
                           int *tally) {
#pragma scop
    for (int i = 0; i < n; i++) {
        double x = raw[i];
        value[i] = ((((0.002 * x - 0.011) * x + 0.043) * x - 0.12) * x + 1.07) * x + 0.35;
    }

    for (int i = 0; i < n; i++) {
        int grade = 0;
        while (grade < grades - 1 && value[i] > limit[grade])
            grade++;
        tally[grade]++;
    }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[3];
    read_arguments(argc, argv, "BATCHES N GRADES", sizes);
    int batches = sizes[0], n = sizes[1], grades = sizes[2];

    /* Most readings are of the lowest grade. */
    double *limit = allocate(grades, sizeof *limit);
    int *tally = allocate(grades, sizeof *tally);
    for (int grade = 0; grade < grades; grade++) {
        limit[grade] = 3.8 + 0.6 * grade / grades;
        tally[grade] = 0;
    }

    double *raw = allocate(n, sizeof *raw);
    double *value = allocate(n, sizeof *value);
    for (int batch = 0; batch < batches; batch++) {
        fill_random(raw, n, 0.0, 3.8);
        grade_readings(n, grades, raw, limit, value, tally);
    }

    report_ints("tally", tally, grades);
    report_doubles("last batch", value, n);
    free(limit);
    free(tally);
    free(raw);
    free(value);
    return 0;
}
