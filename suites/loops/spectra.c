/*
 * Scores each measured spectrum against a template, and adds it to a running stack. One scratch
 * row holds first the spectrum less the dark frame, and later its weighted misfit.
 */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

static void score_spectra(int count, int bins, const double *spectra, const double *dark,
                          const double *model, const double *weight, double *stack, double *score) {
    double *scratch = allocate(bins, sizeof *scratch);
#pragma scop
    for (int s = 0; s < count; s++) {
        for (int b = 0; b < bins; b++)
            scratch[b] = spectra[s * bins + b] - dark[b];

        for (int b = 0; b < bins; b++)
            stack[b] += scratch[b];

        for (int b = 0; b < bins; b++)
            scratch[b] = weight[b] * (spectra[s * bins + b] - model[b]);

        score[s] = 0.0;
        for (int b = 0; b < bins; b++)
            score[s] += scratch[b] * scratch[b];
    }
#pragma endscop
    free(scratch);
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "SPECTRA BINS", sizes);
    int count = sizes[0], bins = sizes[1];

    double *spectra = allocate(count * bins, sizeof *spectra);
    double *score = allocate(count, sizeof *score);
    double *dark = allocate(bins, sizeof *dark);
    double *model = allocate(bins, sizeof *model);
    double *weight = allocate(bins, sizeof *weight);
    double *stack = allocate(bins, sizeof *stack);
    fill_random(spectra, count * bins, 20.0, 80.0);
    fill_random(dark, bins, 0.0, 5.0);
    fill_random(model, bins, 40.0, 60.0);
    fill_random(weight, bins, 0.5, 1.0);
    for (int b = 0; b < bins; b++)
        stack[b] = 0.0;

    score_spectra(count, bins, spectra, dark, model, weight, stack, score);

    report_doubles("stack", stack, bins);
    report_doubles("score", score, count);
    free(spectra);
    free(score);
    free(dark);
    free(model);
    free(weight);
    free(stack);
    return 0;
}
