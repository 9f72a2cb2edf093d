/*
 * The allocator. The heap is a row of chunks, each a size word and a 16-byte aligned payload,
 * followed by unused space called the top.
 *
 * A small chunk that is freed goes on the quick list for its size, still marked in use, and comes
 * off again in a few instructions. Any other merges with its free neighbours (Knuth's boundary
 * tags) and waits in a bin chosen by size. Before the heap grows, the quick lists are merged too.
 *
 * with_arenas.c includes this file, to make the allocator for programs whose tasks allocate.
 */
#include "host.h"
#include "word.h"
#include <malloc.h>
#include <string.h>

struct chunk {
    size_t header; /* the size, with the flags below */
    struct chunk *next,
        *previous; /* the payload starts here; a free chunk also ends with its size */
};

#define FOLLOWS_FREE 2UL

#define HEADER_SIZE 8UL
#define ALIGNMENT 16UL
#define MIN_CHUNK 32UL
#define MAX_QUICK_CHUNK 512UL
#define MAX_REQUEST (1UL << 40) /* past any heap limit, and far from overflow */
#define GROWTH_STEP (256UL << 10)
#define BIN_COUNT 64
#define MAX_BIN_PROBES 16

#define ROUND_UP(size, unit) (((size) + (unit)-1) & ~((unit)-1))
#define CHUNK_SIZE(request)                                                                        \
    ((request) < MIN_CHUNK - HEADER_SIZE ? MIN_CHUNK : ROUND_UP((request) + HEADER_SIZE, ALIGNMENT))
#define CHUNK_AT(base, offset) ((struct chunk *)((char *)(base) + (offset)))
#define CHUNK_OF(payload) ((struct chunk *)((char *)(payload)-HEADER_SIZE))
#define PAYLOAD(chunk) ((void *)((char *)(chunk) + HEADER_SIZE))
#define SIZE_BEFORE(chunk) (((size_t *)(chunk))[-1])

#ifndef WITH_ARENAS
#define IN_USE 1UL
#define SIZE_OF(chunk) ((chunk)->header & ~(ALIGNMENT - 1))

static struct chunk *quick_lists[MAX_QUICK_CHUNK / ALIGNMENT + 1];
static struct chunk *bins[BIN_COUNT];
static word occupied_bins;
static char *top, *heap_end;
static char *highest_top; /* bytes above both this and `top` have never been written */
#endif

/* One bin for each size below 512, then two for each doubling. */
static unsigned bin_for(size_t size) {
    if (size < 512)
        return (unsigned)(size / ALIGNMENT);
    unsigned bin = 32;
    for (size >>= 8; size >= 4; size >>= 1)
        bin += 2;
    bin += size & 1;
    return bin < BIN_COUNT ? bin : BIN_COUNT - 1;
}

static void add_to_bin(struct chunk *chunk, size_t size) {
    unsigned bin = bin_for(size);
    struct chunk *following = CHUNK_AT(chunk, size);
    chunk->header = SIZE_BEFORE(following) = size;
    following->header |= FOLLOWS_FREE;
    chunk->previous = NULL;
    chunk->next = bins[bin];
    if (chunk->next)
        chunk->next->previous = chunk;
    bins[bin] = chunk;
    occupied_bins |= 1UL << bin;
}

static void remove_from_bin(struct chunk *chunk) {
    if (chunk->next)
        chunk->next->previous = chunk->previous;
    if (chunk->previous) {
        chunk->previous->next = chunk->next;
        return;
    }
    unsigned bin = bin_for(SIZE_OF(chunk));
    bins[bin] = chunk->next;
    if (!chunk->next)
        occupied_bins &= ~(1UL << bin);
}

/* Frees a chunk, merged with any free neighbour, into a bin or the top. */
static void release(struct chunk *chunk) {
    struct chunk *end = CHUNK_AT(chunk, SIZE_OF(chunk));
    chunk->header &= ~IN_USE;
    if (chunk->header & FOLLOWS_FREE) {
        chunk = CHUNK_AT(chunk, -(long)SIZE_BEFORE(chunk));
        remove_from_bin(chunk);
    }
    if ((char *)end == top) {
        if (top > highest_top)
            highest_top = top;
        top = (char *)chunk;
        return;
    }
    if (!(end->header & IN_USE)) {
        remove_from_bin(end);
        end = CHUNK_AT(end, SIZE_OF(end));
    }
    add_to_bin(chunk, (size_t)((char *)end - (char *)chunk));
}

/* Cuts a chunk in use into two, and returns the second. */
static struct chunk *split(struct chunk *chunk, size_t size) {
    size_t excess = SIZE_OF(chunk) - size;
    struct chunk *rest = CHUNK_AT(chunk, size);
    chunk->header -= excess;
    rest->header = excess | IN_USE;
    return rest;
}

static void trim(struct chunk *chunk, size_t size) {
    if (SIZE_OF(chunk) - size >= MIN_CHUNK)
        release(split(chunk, size));
}

/* Takes a free chunk out of its bin and marks it in use. */
static void claim(struct chunk *chunk) {
    remove_from_bin(chunk);
    chunk->header |= IN_USE;
    CHUNK_AT(chunk, SIZE_OF(chunk))->header &= ~FOLLOWS_FREE;
}

static struct chunk *take_from_bins(size_t size) {
    unsigned bin = bin_for(size);
    struct chunk *chunk = bins[bin];
    for (int probes = 1; chunk && SIZE_OF(chunk) < size; probes++)
        chunk = probes < MAX_BIN_PROBES ? chunk->next : NULL;
    if (!chunk) {
        word larger = occupied_bins >> bin >> 1;
        if (!larger)
            return NULL;
        chunk = bins[bin + 1 + __builtin_ctzl(larger)];
    }
    claim(chunk);
    trim(chunk, size);
    return chunk;
}

static void merge_quick_lists(void) {
#ifdef WITH_ARENAS
    take_back();
#endif
    for (size_t i = MIN_CHUNK / ALIGNMENT; i <= MAX_QUICK_CHUNK / ALIGNMENT; i++)
        while (quick_lists[i]) {
            struct chunk *chunk = quick_lists[i];
            quick_lists[i] = chunk->next;
            release(chunk);
        }
}

#ifndef WITH_ARENAS
/* Makes the top at least `size` bytes long. Returns whether it could. */
static int extend_top(size_t size) {
    size_t room = (size_t)(heap_end - top);
    if (room >= size)
        return 1;
    size_t needed = size - room + HEADER_SIZE, growth = ROUND_UP(needed, GROWTH_STEP);
    char *start = __host_grow_heap(growth);
    if (!start)
        start = __host_grow_heap(growth = ROUND_UP(needed, ALIGNMENT));
    if (!start)
        return 0;
    if (!top)
        top = start + (ALIGNMENT - HEADER_SIZE);
    heap_end = start + growth;
    return 1;
}
#endif

static void *out_of_memory(void) {
    errno = ENOMEM;
    return NULL;
}

/* Allocates without looking at the quick lists. */
static void *allocate(size_t request) {
    if (request > MAX_REQUEST)
        return out_of_memory();
    size_t size = CHUNK_SIZE(request);
    if ((size_t)(heap_end - top) < size && top)
        merge_quick_lists();
    struct chunk *chunk = occupied_bins ? take_from_bins(size) : NULL;
    if (chunk)
        return PAYLOAD(chunk);
    if ((size_t)(heap_end - top) < size && !extend_top(size))
        return out_of_memory();
    chunk = (struct chunk *)top;
    chunk->header = size | IN_USE;
    top += size;
    return PAYLOAD(chunk);
}

/* Inline, so that calloc and realloc do not hide the allocator's state behind an opaque call. */
static inline void *obtain(size_t request) {
    if (request <= MAX_QUICK_CHUNK - HEADER_SIZE) {
        struct chunk **list = &quick_lists[CHUNK_SIZE(request) / ALIGNMENT];
        struct chunk *chunk = *list;
        if (chunk) {
            *list = chunk->next;
            return PAYLOAD(chunk);
        }
    }
    return allocate(request);
}

static inline void give_back(struct chunk *chunk) {
    size_t size = SIZE_OF(chunk);
    struct chunk **list = size <= MAX_QUICK_CHUNK ? &quick_lists[size / ALIGNMENT] : NULL;
    if (!(chunk->header & IN_USE) || (list && *list == chunk))
        __host_trap("free of a block that is not allocated");
#ifdef WITH_ARENAS
    if (OWNER_OF(chunk) != CORE) {
        send_home(chunk);
        return;
    }
#endif
    if (list) {
        chunk->next = *list;
        *list = chunk;
    } else {
        release(chunk);
    }
}

__attribute__((malloc, noinline)) void *malloc(size_t size) { return obtain(size); }

__attribute__((noinline)) void free(void *block) {
    if (block)
        give_back(CHUNK_OF(block));
}

__attribute__((malloc, noinline)) void *calloc(size_t count, size_t size) {
    if ((count | size) >> 32 && size != 0 && count > MAX_REQUEST / size)
        return out_of_memory();
    size_t total = count * size;
    char *untouched = top > highest_top ? top : highest_top;
    char *block = obtain(total);
    if (block && block < untouched) {
        size_t used = (size_t)(untouched - block);
        memset(block, 0, total < used ? total : used);
    }
    return block;
}

/* Grows a chunk into the free space that follows it, if that is enough. */
static void grow_in_place(struct chunk *chunk, size_t size) {
    size_t missing = size - SIZE_OF(chunk);
    struct chunk *following = CHUNK_AT(chunk, SIZE_OF(chunk));
    if ((char *)following == top) {
        if (extend_top(missing)) {
#ifdef WITH_ARENAS
            if ((char *)following != top)
                return;
#endif
            top += missing;
            chunk->header += missing;
        }
    } else if (!(following->header & IN_USE) && SIZE_OF(following) >= missing) {
        claim(following);
        chunk->header += SIZE_OF(following);
    }
}

__attribute__((malloc, noinline)) void *realloc(void *block, size_t request) {
    if (!block)
        return obtain(request);
    struct chunk *chunk = CHUNK_OF(block);
    if (request == 0) {
        give_back(chunk);
        return NULL;
    }
    if (request > MAX_REQUEST)
        return out_of_memory();
    size_t size = CHUNK_SIZE(request);
#ifdef WITH_ARENAS
    /* Only its own core may cut or grow a chunk. */
    if (OWNER_OF(chunk) != CORE && size <= SIZE_OF(chunk))
        return block;
    if (OWNER_OF(chunk) == CORE)
#endif
        if (size > SIZE_OF(chunk))
            grow_in_place(chunk, size);
    if (size <= SIZE_OF(chunk)) {
        trim(chunk, size);
        return block;
    }
    void *moved = obtain(request);
    if (moved) {
        memcpy(moved, block, SIZE_OF(chunk) - HEADER_SIZE);
        give_back(chunk);
    }
    return moved;
}

#define IS_POWER_OF_TWO(n) ((n) != 0 && ((n) & ((n)-1)) == 0)

/* Takes more than enough, then frees what lies before and after the aligned part. */
static void *allocate_aligned(size_t alignment, size_t request) {
    if (!IS_POWER_OF_TWO(alignment)) {
        errno = EINVAL;
        return NULL;
    }
    if (alignment <= ALIGNMENT)
        return obtain(request);
    if (request > MAX_REQUEST || alignment > MAX_REQUEST)
        return out_of_memory();
    size_t size = CHUNK_SIZE(request);
    char *block = allocate(size + alignment + MIN_CHUNK);
    if (!block)
        return NULL;
    struct chunk *chunk = CHUNK_OF(block);
    if ((word)block & (alignment - 1)) {
        struct chunk *lead = chunk;
        chunk = split(lead, ROUND_UP((word)block + MIN_CHUNK, alignment) - (word)block);
        release(lead);
    }
    trim(chunk, size);
    return PAYLOAD(chunk);
}

__attribute__((malloc, noinline)) void *aligned_alloc(size_t alignment, size_t size) {
    return allocate_aligned(alignment, size);
}

__attribute__((malloc, noinline)) void *memalign(size_t alignment, size_t size) {
    return allocate_aligned(alignment, size);
}

__attribute__((malloc, noinline)) int posix_memalign(void **result, size_t alignment, size_t size) {
    if (!IS_POWER_OF_TWO(alignment) || alignment < sizeof(void *))
        return EINVAL;
    void *block = allocate_aligned(alignment, size);
    if (!block)
        return ENOMEM;
    *result = block;
    return 0;
}
