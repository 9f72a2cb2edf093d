/*
 * The allocator of malloc.c once more, with all its state kept for each core. The pass `arenas`
 * puts it in that one's place when a program's tasks allocate.
 *
 * An arena is a series of stretches of the heap, and only its own core changes it. A chunk's header
 * names its arena, and a core that frees another's chunk sends it home. Each word that two cores
 * share has one writer, so there is no lock.
 */
#include "host.h"
#include "word.h"
#include <malloc.h>
#include <string.h>

#define MAX_CORES 64
#define LINE_SIZE 128UL
#define OWNER_SHIFT 48
#define COUNT_SHIFT 32 /* every address of the heap is below this power of two */

struct chunk;

struct arena {
    struct chunk *quick_lists[33], *bins[64];
    word occupied_bins;
    char *top, *heap_end, *highest_top;
    /* How many chunks have been taken back from each core. */
    unsigned received[MAX_CORES];
    /* For each core, the last chunk sent to it, under a count of all. Each links to the one before.
     */
    word sent[MAX_CORES] __attribute__((aligned(LINE_SIZE)));
} __attribute__((aligned(2048))); /* a power of two in size, so that a shift finds one */

static struct arena arenas[MAX_CORES];
static char has_sent[MAX_CORES] __attribute__((aligned(LINE_SIZE)));

/* The simulator keeps it equal to the running core's number. The pass leaves each function one
 * load. */
volatile long __core;

#define CORE ((word)__core)
#define quick_lists (arenas[CORE].quick_lists)
#define bins (arenas[CORE].bins)
#define occupied_bins (arenas[CORE].occupied_bins)
#define top (arenas[CORE].top)
#define heap_end (arenas[CORE].heap_end)
#define highest_top (arenas[CORE].highest_top)

#define IN_USE (1UL | CORE << OWNER_SHIFT)
#define SIZE_OF(chunk) ((chunk)->header & ((1UL << OWNER_SHIFT) - ALIGNMENT))
#define OWNER_OF(chunk) ((chunk)->header >> OWNER_SHIFT)

#define malloc(...) __arena_malloc(__VA_ARGS__)
#define free(...) __arena_free(__VA_ARGS__)
#define calloc(...) __arena_calloc(__VA_ARGS__)
#define realloc(...) __arena_realloc(__VA_ARGS__)
#define aligned_alloc(...) __arena_aligned_alloc(__VA_ARGS__)
#define memalign(...) __arena_memalign(__VA_ARGS__)
#define posix_memalign(...) __arena_posix_memalign(__VA_ARGS__)

static int extend_top(size_t size);
static void send_home(struct chunk *chunk);
static void take_back(void);

#define WITH_ARENAS
#include "malloc.c"

_Static_assert(sizeof quick_lists / sizeof *quick_lists > MAX_QUICK_CHUNK / ALIGNMENT, "lists");
_Static_assert(sizeof bins / sizeof *bins == BIN_COUNT, "bins");

static void send_home(struct chunk *chunk) {
    word *last = &arenas[CORE].sent[OWNER_OF(chunk)];
    chunk->next = (struct chunk *)(*last & ((1UL << COUNT_SHIFT) - 1));
    *last = ((*last >> COUNT_SHIFT) + 1) << COUNT_SHIFT | (word)chunk;
    if (!has_sent[CORE])
        has_sent[CORE] = 1;
}

/* Frees the chunks that other cores have sent since the last time. */
static void take_back(void) {
    for (int sender = 0; sender < MAX_CORES; sender++) {
        if (!has_sent[sender])
            continue;
        word last = arenas[sender].sent[CORE];
        struct chunk *next = (struct chunk *)(last & ((1UL << COUNT_SHIFT) - 1));
        unsigned *received = &arenas[CORE].received[sender];
        for (; *received != last >> COUNT_SHIFT; ++*received) {
            struct chunk *chunk = next;
            next = chunk->next;
            release(chunk);
        }
    }
}

/* Ends a stretch with a chunk that is never freed, so that no merge runs past it. */
static void close_stretch(void) {
    size_t room = (size_t)(heap_end - top) - HEADER_SIZE;
    size_t spare = room < MIN_CHUNK ? 0 : room;
    CHUNK_AT(top, spare)->header = IN_USE;
    if (spare)
        add_to_bin((struct chunk *)top, spare);
}

/* Makes the top at least `size` bytes long, which moves it if another core has grown the heap. */
static int extend_top(size_t size) {
    if ((size_t)(heap_end - top) >= size)
        return 1;
    size_t needed = size + LINE_SIZE + ALIGNMENT, growth = ROUND_UP(needed, GROWTH_STEP);
    char *start = __host_grow_heap(growth);
    if (!start)
        start = __host_grow_heap(growth = ROUND_UP(needed, ALIGNMENT));
    if (!start)
        return 0;
    if (start != heap_end) {
        if (top)
            close_stretch();
        /* No line of a cache holds chunks of two arenas. */
        top = (char *)ROUND_UP((word)start, LINE_SIZE) + (ALIGNMENT - HEADER_SIZE);
    }
    heap_end = start + growth;
    return 1;
}
