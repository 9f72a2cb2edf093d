/*
 * A probe isolates one rule of the machine. It repeats one step between the region markers, so the
 * region's cycles over the number of steps are what the rule costs. Steps are written out twenty at
 * a time, which leaves next to nothing to the loop around them.
 */
#ifndef PROBE_H
#define PROBE_H

#include <stddef.h>
#include <stdint.h>

#define TIMES4(code)                                                                               \
    code;                                                                                          \
    code;                                                                                          \
    code;                                                                                          \
    code
#define TIMES20(code)                                                                              \
    TIMES4(code);                                                                                  \
    TIMES4(TIMES4(code))
#define REPEAT(steps, code)                                                                        \
    for (long turns = (steps) / 20; turns > 0; turns--) {                                          \
        TIMES20(code);                                                                             \
    }

/* The region markers, for a macro to use. */
#define MEASURED(code)                                                                             \
    _Pragma("scop") code;                                                                          \
    _Pragma("endscop")

#define APART __attribute__((noinline))

/* `size` means what each probe says. The result depends on all that the probe computed. */
typedef struct {
    const char *name;
    uint64_t (*run)(long steps, long size);
} Probe;

/* Each file of probes defines this, and ends it with a null name. */
extern const Probe probes[];

/* Each gives its argument back, in a way that no compiler can see through. */
uint64_t hidden(uint64_t value);
double hidden_real(double value);

uint64_t next_random(void);

/* Zeroed memory that starts on a 256 KiB boundary, and so in the same cache sets on every host. */
void *arena(size_t bytes);

#endif
