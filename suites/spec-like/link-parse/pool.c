/*
 * The parser's allocator. Small blocks are recycled through a list for each size. The rest is first
 * fit from a list in order of address, where neighbours merge.
 */
#include <stdlib.h>

#include "link.h"

enum { SLAB_SIZE = 1 << 20 };

typedef struct FreeBlock {
    struct FreeBlock *next;
    size_t size; /* only in the list of large blocks */
} FreeBlock;

typedef struct Slab {
    struct Slab *next;
} Slab;

static size_t round_size(size_t size) {
    return (MAX(size, sizeof(FreeBlock)) + GRAIN - 1) / GRAIN * GRAIN;
}

static void merge_with_next(FreeBlock *block) {
    if ((char *)block + block->size == (char *)block->next) {
        block->size += block->next->size;
        block->next = block->next->next;
    }
}

static void add_large(Pool *pool, FreeBlock *block, size_t size) {
    FreeBlock *before = NULL, **link = &pool->large;
    while (*link != NULL && (uintptr_t)*link < (uintptr_t)block) {
        before = *link;
        link = &before->next;
    }
    *block = (FreeBlock){*link, size};
    *link = block;
    merge_with_next(block);
    if (before != NULL)
        merge_with_next(before);
}

static void add_slab(Pool *pool, size_t size) {
    Slab *slab = checked_malloc(sizeof(Slab) + size);
    slab->next = pool->slabs;
    pool->slabs = slab;
    add_large(pool, (FreeBlock *)(slab + 1), size);
}

/* Cuts from the end of a free block, so that what is left keeps its place in the list. */
static void *first_fit(Pool *pool, size_t size) {
    for (;;) {
        for (FreeBlock **link = &pool->large, *block; (block = *link) != NULL;
             link = &block->next) {
            if (block->size >= size + sizeof(FreeBlock)) {
                block->size -= size;
                return (char *)block + block->size;
            }
            if (block->size == size) {
                *link = block->next;
                return block;
            }
        }
        add_slab(pool, MAX(size + sizeof(FreeBlock), SLAB_SIZE));
    }
}

void *pool_take(Pool *pool, size_t size) {
    size = round_size(size);
    pool->in_use += size;
    if (size > SMALL_GRAINS * GRAIN || pool->small[size / GRAIN] == NULL)
        return first_fit(pool, size);
    FreeBlock *block = pool->small[size / GRAIN];
    pool->small[size / GRAIN] = block->next;
    return block;
}

void pool_give(Pool *pool, void *block, size_t size) {
    FreeBlock *freed = block;
    size = round_size(size);
    pool->in_use -= size;
    if (size > SMALL_GRAINS * GRAIN) {
        add_large(pool, freed, size);
        return;
    }
    freed->next = pool->small[size / GRAIN];
    pool->small[size / GRAIN] = freed;
}

void pool_release(Pool *pool) {
    while (pool->slabs != NULL) {
        Slab *slab = pool->slabs;
        pool->slabs = slab->next;
        free(slab);
    }
}
