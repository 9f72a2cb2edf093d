/* Matrices for the cases of nests, and a digest of their bits at every pair of small sizes. */
#include <stdio.h>
#include <string.h>

#define CASE static __attribute__((noinline))
#define SIDE 20

static double p[SIDE][SIDE], q[SIDE][SIDE], r[SIDE][SIDE], v[SIDE], w[SIDE], row[SIDE], last;
static int order[SIDE], tally[SIDE];
static unsigned long digest;

static __attribute__((noinline)) void reset(void) {
    for (int at = 0; at < SIDE * SIDE; at++) {
        int i = at / SIDE, j = at % SIDE;
        p[i][j] = 0.1 * (at % 7), q[i][j] = 0.3 * (at % 11), r[i][j] = 0.7 * (at % 13);
        v[j] = 0.9 * j, w[j] = 1.1 - j, row[j] = j, order[j] = j * j % SIDE, tally[j] = j;
    }
    last = 0.5;
}

static __attribute__((noinline)) void absorb(const void *data, unsigned long size) {
    for (unsigned long at = 0, bits; at < size; at += sizeof bits) {
        memcpy(&bits, (const char *)data + at, sizeof bits);
        digest = (digest ^ digest >> 29) * 31 + bits;
    }
}

#define ABSORB(object) absorb(&object, sizeof object)

static __attribute__((noinline)) void try(const char *name, double (*run)(int, int)) {
    static const int sizes[] = {0, 1, 2, 18};
    digest = 0;
    for (int s = 0; s < 16; s++) {
        reset();
        double result = run(sizes[s / 4], sizes[s % 4]);
        ABSORB(result), ABSORB(p), ABSORB(q), ABSORB(r), ABSORB(v), ABSORB(w);
        ABSORB(row), ABSORB(last), ABSORB(tally);
    }
    printf("%s %lu\n", name, digest);
}

#define TRY(name) try(#name, name)
