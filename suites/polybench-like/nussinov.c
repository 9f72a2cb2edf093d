/*
 * Nussinov's recurrence for folding RNA. pairs(i, j) is the most pairs that bases i to j can form
 * without crossing: either i pairs with j around the best fold between them, or the stretch splits
 * into two that fold apart.
 */
#include <stdlib.h>
#include <string.h>

#include "common/kernel.h"

/* A, C, G and U are 0 to 3, so the bases that pair, A with U and C with G, sum to 3. */
#define BASE_COUNT 4
#define COMPLEMENTARY 3
/* The fewest bases that a hairpin turns in. */
#define MIN_LOOP 3

static void nussinov(int n, const char *bases, int *pairs) {
#pragma scop
    for (int i = n - 2; i >= 0; i--)
        for (int j = i + 1; j < n; j++) {
            if (j - i > MIN_LOOP && bases[i] + bases[j] == COMPLEMENTARY)
                pairs[i * n + j] = pairs[(i + 1) * n + j - 1] + 1;
            for (int k = i; k < j; k++) {
                int split = pairs[i * n + k] + pairs[(k + 1) * n + j];
                if (split > pairs[i * n + j])
                    pairs[i * n + j] = split;
            }
        }
#pragma endscop
}

int main(int argc, char **argv) {
    int n;
    read_arguments(argc, argv, "N", &n);

    char *bases = allocate(n, sizeof *bases);
    int *pairs = allocate(n * n, sizeof *pairs);
    for (int i = 0; i < n; i++)
        bases[i] = (char)random_below(BASE_COUNT);
    memset(pairs, 0, n * n * sizeof *pairs);

    nussinov(n, bases, pairs);

    report_ints("pairs", pairs, n * n);
    free(bases);
    free(pairs);
    return 0;
}
