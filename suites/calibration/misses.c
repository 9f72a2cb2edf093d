/*
 * Walks over `size` KiB whose every access is volatile. Any compiler makes the same accesses in the
 * same order, so the misses can be compared with another simulator's. Each walk is a function of
 * its own, by which that simulator can tell it from the rest of the program.
 */
#include "probe.h"

typedef volatile uint32_t Word;

#define WALK(name)                                                                                 \
    static APART uint64_t walk_##name(Word *words, uint32_t count, long steps);                    \
    static uint64_t name(long steps, long size) {                                                  \
        uint32_t count = (uint32_t)size * 256;                                                     \
        Word *words = arena(count * sizeof *words);                                                \
        for (uint32_t i = 0; i < count; i++)                                                       \
            words[i] = i;                                                                          \
        MEASURED(uint64_t result = walk_##name(words, count, steps));                              \
        return result;                                                                             \
    }                                                                                              \
    static APART uint64_t walk_##name(Word *words, uint32_t count, long steps)

/* An index below `count`, from the high bits of a linear congruential generator. */
static inline uint32_t draw(uint32_t *state, uint32_t count) {
    *state = *state * 1664525u + 1013904223u;
    return (uint32_t)((uint64_t)*state * count >> 32);
}

WALK(sequential) {
    uint64_t sum = 0;
    for (uint32_t i = 0; steps > 0; steps--, i = i + 4 < count ? i + 4 : 0)
        sum += words[i];
    return sum;
}

/* Down the columns of a matrix whose rows have 1,000 words. */
WALK(columns) {
    uint64_t sum = 0;
    for (uint32_t i = 0; steps > 0; steps--, i = i + 1000 < count ? i + 1000 : (i + 1) % 1000)
        sum += words[i];
    return sum;
}

WALK(gather) {
    uint64_t sum = 0;
    for (uint32_t state = 1; steps > 0; steps--)
        sum += words[draw(&state, count)];
    return sum;
}

WALK(histogram) {
    uint64_t sum = 0;
    for (uint32_t state = 1; steps > 0; steps--)
        sum += words[draw(&state, count)]++;
    return sum;
}

/* Binary searches, at about twenty steps each. */
WALK(search) {
    uint64_t sum = 0;
    for (uint32_t state = 1; steps > 0; steps -= 20) {
        uint32_t key = draw(&state, count), low = 0, high = count;
        while (high - low > 1) {
            uint32_t middle = (low + high) / 2;
            if (words[middle] <= key)
                low = middle;
            else
                high = middle;
        }
        sum += low;
    }
    return sum;
}

const Probe probes[] = {
    {"sequential", sequential}, {"columns", columns}, {"gather", gather},
    {"histogram", histogram},   {"search", search},   {NULL, NULL},
};
