/* A recursion to cut into chunks, and one that allocates but does next to no work. */
#include <stdio.h>
#include <stdlib.h>

#define CASE static

static int cells[256];

CASE void halves(int lo, int hi) {
    if (hi - lo < 2) {
        cells[lo] = lo * lo;
        return;
    }
    halves(lo, (lo + hi) / 2);
    halves((lo + hi) / 2, hi);
}

CASE int sums(int n) {
    int *counter = calloc(1, sizeof *counter);
    *counter += n < 2 ? n : sums(n - 1) + sums(n - 2);
    return *counter;
}

int main(int argc, char **argv) {
    halves(0, 256);
    printf("%d %d\n", cells[77], sums(argc));
    return 0;
}
