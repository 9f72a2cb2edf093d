/* Tasks of a chosen size that touch no memory. A study sweeps the size as the macro TASK_CYCLES. */
#ifndef BUSY_H
#define BUSY_H

#include <stdint.h>

#ifndef TASK_CYCLES
#define TASK_CYCLES 50000
#endif

/* A step is a chain of six operations, each of one cycle. */
#define STEP_CYCLES 6

/* Takes `percent` of TASK_CYCLES, in steps of Marsaglia's xorshift generator. */
static uint64_t busy(uint64_t x, int percent) {
    long steps = (long)TASK_CYCLES * percent / (100 * STEP_CYCLES);
    for (long step = 0; step < steps; step++) {
        x ^= x << 13;
        x ^= x >> 7;
        x ^= x << 17;
    }
    return x;
}

/* How many rounds of `tasks` tasks make up at least `kilocycles` of work. */
static int rounds_in(int kilocycles, int tasks) {
    long round_cycles = (long)TASK_CYCLES * tasks;
    return (int)((1000L * kilocycles + round_cycles - 1) / round_cycles);
}

#endif
