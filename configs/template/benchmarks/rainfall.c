/* Smooths made-up daily rainfall, and counts the dry, damp and wet days. */
#include <stdio.h>
#include <stdlib.h>

/* A study can vary this with "sweep": { "defines.PASSES": [2, 4, 8] }. */
#ifndef PASSES
#define PASSES 4
#endif

enum { DAMP = 30, WET = 70 };

/* In tenths of a millimetre. It rains on about half of the days. */
static void invent(int *rain, int days, unsigned seed) {
    for (int day = 0; day < days; day++) {
        seed = seed * 1664525u + 1013904223u;
        rain[day] = seed >> 31 ? (int)(seed >> 16 & 255) : 0;
    }
}

/* Mixes each day with its two neighbours. */
static void smooth(int *restrict smoothed, const int *restrict rain, int days) {
    smoothed[0] = rain[0];
    for (int day = 1; day < days - 1; day++)
        smoothed[day] = (rain[day - 1] + 2 * rain[day] + rain[day + 1]) >> 2;
    smoothed[days - 1] = rain[days - 1];
}

static void summarise(const int *rain, int days) {
    int dry = 0, damp = 0, wet = 0;
    long total = 0;
    for (int day = 0; day < days; day++) {
        total += rain[day];
        if (rain[day] < DAMP)
            dry++;
        else if (rain[day] < WET)
            damp++;
        else
            wet++;
    }
    printf("%d dry, %d damp and %d wet days, with %ld mm in all\n", dry, damp, wet, total / 10);
}

int main(int argc, char **argv) {
    int days = argc == 3 ? atoi(argv[1]) : 0;
    if (days < 1) {
        fprintf(stderr, "usage: rainfall DAYS SEED\n");
        return 2;
    }
    int *rain = malloc(days * sizeof *rain);
    int *spare = malloc(days * sizeof *spare);
    if (!rain || !spare) {
        fprintf(stderr, "rainfall: out of memory\n");
        return 1;
    }
    invent(rain, days, atoi(argv[2]));
    for (int pass = 0; pass < PASSES; pass++) {
        int *smoothed = spare;
        smooth(smoothed, rain, days);
        summarise(smoothed, days);
        spare = rain;
        rain = smoothed;
    }
    free(rain);
    free(spare);
    return 0;
}
