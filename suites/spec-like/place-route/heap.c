/* A binary heap of pointers to candidates, which are recycled through a free list. */
#include <stdlib.h>

#include "fpga.h"

static Candidate *new_candidate(Heap *heap) {
    Candidate *candidate = heap->free_list;
    if (candidate == NULL)
        return checked_malloc(sizeof *candidate);
    heap->free_list = candidate->next_free;
    return candidate;
}

static void recycle(Heap *heap, Candidate *candidate) {
    candidate->next_free = heap->free_list;
    heap->free_list = candidate;
}

void heap_push(Heap *heap, int node, float cost, float priority) {
    if (heap->count + 1 >= heap->capacity) {
        heap->capacity = MAX(64, 2 * heap->capacity);
        heap->slots = checked_realloc(heap->slots, heap->capacity * sizeof *heap->slots);
    }
    Candidate *candidate = new_candidate(heap);
    candidate->node = node;
    candidate->cost = cost;
    candidate->priority = priority;

    int slot = ++heap->count;
    while (slot > 1 && priority < heap->slots[slot / 2]->priority) {
        heap->slots[slot] = heap->slots[slot / 2];
        slot /= 2;
    }
    heap->slots[slot] = candidate;
}

bool heap_pop(Heap *heap, Candidate *cheapest) {
    if (heap->count == 0)
        return false;
    Candidate **slots = heap->slots;
    recycle(heap, slots[1]);
    *cheapest = *slots[1];

    Candidate *last = slots[heap->count--];
    int slot = 1;
    for (int child = 2; child <= heap->count; child = 2 * slot) {
        if (child < heap->count && slots[child + 1]->priority < slots[child]->priority)
            child++;
        if (last->priority <= slots[child]->priority)
            break;
        slots[slot] = slots[child];
        slot = child;
    }
    slots[slot] = last;
    return true;
}

void heap_clear(Heap *heap) {
    while (heap->count > 0)
        recycle(heap, heap->slots[heap->count--]);
}

void heap_release(Heap *heap) {
    heap_clear(heap);
    while (heap->free_list != NULL)
        free(new_candidate(heap));
    free(heap->slots);
}
