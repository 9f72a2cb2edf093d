/* The caches, the TLBs and the path from a store to a load. */
#include "probe.h"

#include <string.h>

enum { LINE = 128, KIB = 1024 };

typedef struct Link {
    struct Link *next;
    uint64_t number;
    char rest[LINE - 16];
} Link;

/* Follows one cycle through every line of `size` KiB in a random order, as a latency test does. */
static uint64_t chase(long steps, long size) {
    size_t count = (size_t)size * KIB / LINE;
    Link *links = arena(count * LINE), *link = links;
    for (size_t i = 0; i < count; i++) {
        links[i].next = &links[i];
        links[i].number = i;
    }
    /* Sattolo's shuffle leaves a single cycle. */
    for (size_t i = count - 1; i > 0; i--) {
        Link *other = &links[next_random() % i], *next = links[i].next;
        links[i].next = other->next;
        other->next = next;
    }
    for (size_t i = 0; i < 2 * count; i++)
        link = link->next;
#pragma scop
    REPEAT(steps, link = link->next);
#pragma endscop
    return link->number;
}

/* Reads lines that no cache holds, none of which waits for another. */
static uint64_t stream(long steps, long size) {
    volatile char *byte = arena((size_t)(steps + 1) * LINE + (size_t)size * KIB);
#pragma scop
    REPEAT(steps, (void)*byte; byte += LINE);
#pragma endscop
    return (uint64_t)*byte;
}

/* Writes a line and reads it back a lap later. L1D would hold it if a store allocated there. */
static uint64_t write_through(long steps, long size) {
    enum { LINES = 20 };
    volatile uint64_t *words = arena((size_t)(steps + LINES) * 64);
    uint64_t sum = (uint64_t)size;
#pragma scop
    for (long i = 0; i < steps; i++) {
        words[8 * (i + LINES)] = (uint64_t)i;
        sum += words[8 * i];
    }
#pragma endscop
    return sum;
}

/* A counter that is kept in memory. */
static uint64_t store_to_load(long steps, long size) {
    volatile uint64_t *counter = arena(8);
#pragma scop
    REPEAT(steps, *counter += 1);
#pragma endscop
    return *counter + (uint64_t)size;
}

/* Reads words that start `size` bytes past a boundary. Each is zero, the offset of the next. */
static uint64_t unaligned(long steps, long size) {
    const char *bytes = (char *)arena(16) + size;
    uint64_t offset = 0;
#pragma scop
    REPEAT(steps, memcpy(&offset, bytes + offset, 8));
#pragma endscop
    return offset;
}

typedef struct {
    uintptr_t is_pointer, word;
} Boxed;

/*
 * Most boxes hold a pointer, but every eighth holds the number `size`. A compiler that speculates
 * loads through it before it has tested the tag.
 */
static uint64_t failed_speculation(long steps, long size) {
    enum { BOXES = 64 };
    Boxed *boxes = arena(BOXES * sizeof *boxes);
    uint64_t sum = 0;
    for (size_t i = 0; i < BOXES; i++) {
        boxes[i].is_pointer = i % 8 != 0;
        boxes[i].word = i % 8 != 0 ? (uintptr_t)&boxes[i].is_pointer : (uintptr_t)size;
    }
#pragma scop
    for (long i = 0; i < steps; i++) {
        const Boxed *box = &boxes[(sum + (uint64_t)i) % BOXES];
        if (box->is_pointer)
            sum += 8 * *(const uintptr_t *)box->word;
    }
#pragma endscop
    return sum;
}

const Probe probes[] = {
    {"chase", chase},
    {"stream", stream},
    {"write-through", write_through},
    {"store-to-load", store_to_load},
    {"unaligned", unaligned},
    {"failed-speculation", failed_speculation},
    {NULL, NULL},
};
