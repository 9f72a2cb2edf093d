/* Sorting and searching arrays. */
#include "word.h"
#include <stdlib.h>
#include <string.h>

typedef int (*comparison)(const void *, const void *);

/* Arrays up to this many bytes are merged through the stack instead of the heap. */
#define STACK_SCRATCH 1024

struct sort {
    size_t size;
    comparison compare;
    char *scratch;
    size_t unit; /* the size again, if an element can be moved by one aligned load and store */
};

/*
 * Merges in the same order as glibc, so that equal elements keep their order and a comparison that
 * counts its calls gets the same total.
 */
static void merge_sort(const struct sort *sort, char *base, size_t count, size_t bytes) {
    size_t size = sort->size, unit = sort->unit;
    size_t left_count = count / 2, left_bytes = (count & 1 ? bytes - size : bytes) / 2;
    char *middle = base + left_bytes, *end = base + bytes;
    if (left_count > 1)
        merge_sort(sort, base, left_count, left_bytes);
    if (count - left_count > 1)
        merge_sort(sort, middle, count - left_count, bytes - left_bytes);

    comparison compare = sort->compare;
    char *left = base, *right = middle, *out = sort->scratch;
    for (; left != middle && right != end; out += size) {
        char *next;
        if (compare(left, right) <= 0)
            next = left, left += size;
        else
            next = right, right += size;
        if (unit == sizeof(int))
            *(int *)out = *(int *)next;
        else if (unit == WORD_SIZE)
            WORD_AT(out, 0) = WORD_AT(next, 0);
        else
            memcpy(out, next, size);
    }
    /* What remains of the right half is already in place. */
    if (left != middle)
        memcpy(out, left, (size_t)(middle - left));
    memcpy(base, sort->scratch, (size_t)(right - base));
}

static void swap(char *a, char *b, size_t size) {
    for (size_t i = 0; i < size; i++) {
        char held = a[i];
        a[i] = b[i];
        b[i] = held;
    }
}

static void sift_down(const struct sort *sort, char *base, size_t root, size_t count) {
    size_t size = sort->size;
    for (size_t child; (child = 2 * root + 1) < count; root = child) {
        if (child + 1 < count && sort->compare(base + child * size, base + (child + 1) * size) < 0)
            child++;
        if (sort->compare(base + root * size, base + child * size) >= 0)
            return;
        swap(base + root * size, base + child * size, size);
    }
}

/* For when the heap has no room for a copy of the array. It is not stable. */
static void heap_sort(const struct sort *sort, char *base, size_t count) {
    for (size_t root = count / 2; root-- > 0;)
        sift_down(sort, base, root, count);
    while (--count > 0) {
        swap(base, base + count * sort->size, sort->size);
        sift_down(sort, base, 0, count);
    }
}

void qsort(void *base, size_t count, size_t size, comparison compare) {
    if (count < 2)
        return;
    word stack_scratch[STACK_SCRATCH / WORD_SIZE];
    size_t bytes = count * size;
    char *allocated = bytes > STACK_SCRATCH ? malloc(bytes) : NULL;
    struct sort sort = {size, compare, bytes > STACK_SCRATCH ? allocated : (char *)stack_scratch,
                        (word)base & (size - 1) ? 0 : size};
    if (sort.scratch)
        merge_sort(&sort, base, count, bytes);
    else
        heap_sort(&sort, base, count);
    free(allocated);
}

void *bsearch(const void *key, const void *base, size_t count, size_t size, comparison compare) {
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        char *element = (char *)base + middle * size;
        int order = compare(key, element);
        if (order == 0)
            return element;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}
