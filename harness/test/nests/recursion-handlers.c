/* An exit handler shows how far a recursion had come when it ran out of memory. */
#include "recursion.h"

static void report(void) { show("numbered", 0); }

CASE void numbers(int lo, int hi) {
    int *held = malloc(lo == 20 ? (size_t)1 << 50 : sizeof *held);
    if (!held)
        exit(0);
    *held = lo + 1;
    if (hi - lo > 1)
        numbers(lo, (lo + hi) / 2), numbers((lo + hi) / 2, hi);
    else
        x[lo] = *held;
    free(held);
}

int main(void) {
    atexit(report);
    numbers(0, KEYS);
    return 1;
}
