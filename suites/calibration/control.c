/* Fetch, prediction, the register stack and the host. */
#include "probe.h"

#include <stdio.h>

#define MIX(x) x = (x + k) ^ m;
#define MIX3 MIX(a) MIX(b) MIX(c)

/* A loop of 25 KiB or more, which leaves L1I before it comes round again. */
static uint64_t long_loop(long steps, long size) {
    uint64_t k = hidden(3), m = hidden(5), a = next_random(), b = next_random(), c = next_random();
#pragma scop
    REPEAT(steps / 40, TIMES20(MIX3 MIX3));
#pragma endscop
    return a + b + c + (uint64_t)size;
}

static volatile long taken;

/* One branch a step, whose outcomes are random and repeat after `size` steps. */
static uint64_t pattern(long steps, long size) {
    char *outcomes = arena((size_t)size);
    for (long i = 1; i < size; i++)
        outcomes[i] = i == 1 || next_random() >> 63;
#pragma scop
    for (long i = 0; i < steps; i++) {
        if (outcomes[i & (size - 1)])
            taken = i;
    }
#pragma endscop
    return (uint64_t)taken;
}

static APART uint64_t increase(uint64_t x) {
    return x + 3;
}

static APART uint64_t invert(uint64_t x) {
    return ~x;
}

/* A call through a pointer that changes after every four calls. */
static uint64_t indirect(long steps, long size) {
    uint64_t (*volatile targets[2])(uint64_t) = {increase, invert};
    uint64_t x = (uint64_t)size;
#pragma scop
    for (long i = 0; i < steps; i++)
        x = targets[i >> 2 & 1](x);
#pragma endscop
    return x;
}

static APART uint64_t descend(long depth, uint64_t x) {
    return depth == 0 ? x : (descend(depth - 1, x + 1) >> 1) ^ x;
}

/* Calls nested `size` deep, a call for each step. */
static uint64_t nesting(long steps, long size) {
    uint64_t x = next_random();
#pragma scop
    for (long turns = steps / size; turns > 0; turns--)
        x += descend(size - 1, x);
#pragma endscop
    return x;
}

/* Formatted output runs on the host. */
static uint64_t host_calls(long steps, long size) {
    char text[32];
    uint64_t length = (uint64_t)size;
#pragma scop
    for (long turns = steps / 100; turns > 0; turns--)
        length += (uint64_t)snprintf(text, sizeof text, "%ld", turns);
#pragma endscop
    return length;
}

const Probe probes[] = {
    {"long-loop", long_loop}, {"pattern", pattern},       {"indirect", indirect},
    {"nesting", nesting},     {"host-calls", host_calls}, {NULL, NULL},
};
