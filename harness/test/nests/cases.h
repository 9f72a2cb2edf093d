/* What the cases share: arrays, and a digest of them after each case at each size. */
#include <stdio.h>
#include <stdlib.h>

#define CASE static __attribute__((noinline))
#define SIZE 128

static int x[SIZE], y[SIZE], z[SIZE], k, u;
static unsigned digest;

static __attribute__((noinline)) void reset(void) {
    for (int i = 0; i < SIZE; i++)
        x[i] = i * 7 % 11, y[i] = i * 5 % 13, z[i] = i % 3;
    k = u = 1;
}

static __attribute__((noinline)) void absorb(long result) {
    for (int i = 0; i < SIZE; i++)
        digest = digest * 31 + x[i] + 3 * y[i] + 5 * z[i];
    digest = digest * 31 + k + 3 * u + result;
}

/* The sizes at which loops make no iteration, one or two, and then many. */
static __attribute__((noinline)) void try(const char *name, long (*run)(int)) {
    static const int sizes[] = {-1, 0, 1, 2, 3, 4, 5, 6, 7, 9, 100};
    digest = 0;
    for (unsigned s = 0; s < sizeof sizes / sizeof *sizes; s++) {
        reset();
        absorb(run(sizes[s]));
    }
    printf("%s %u\n", name, digest);
}

#define TRY(name) try(#name, name)
