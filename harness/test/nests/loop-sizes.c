/* Parallel loops that hold too little work, or that the training run never reaches. */
#include <stdio.h>

#define CASE static __attribute__((noinline))
#define BINS 1000

static short rows[3 * BINS], spare[BINS], sums[BINS];
static volatile int bins = BINS, rounds = 40, never;

static inline void fill(short *row, int n, int wanted) {
    if (wanted)
        for (int i = 0; i < n; i++)
            row[i] = i % 7;
}

CASE void tested(short *row, int n) { fill(row, n, !never); }

CASE void unreached(short *row, int n) { fill(row, n, never); }

/* Most of its operations are subscripts, which later passes remove. */
CASE void overcounted(int s, int n) {
    for (int b = 0; b < n; b++)
        sums[b] = rows[s * n + b] + rows[(2 - s) * n + b] + spare[b];
}

int main(void) {
    for (int s = 0; s < rounds; s++) {
        tested(rows + s % 3 * bins, bins / 8);
        unreached(spare, bins);
        overcounted(s % 3, bins);
    }
    printf("%d %d\n", sums[5], spare[5]);
}
