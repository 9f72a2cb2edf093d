/*
 * Suffix sorting in two stages (Itoh and Tanaka, "An Efficient Method for in Memory Construction of
 * Suffix Arrays").
 *
 * Suffixes are dealt into buckets by their first two letters. Where those letters do not fall, the
 * bucket is sorted by three-way quicksort, a letter at a time. The order of the rest then follows
 * in one pass. The time grows with the square of the length of a repeat.
 */
#include <stdlib.h>

#include "block_sort.h"

enum { SMALL_RANGE = 16, MAX_RADIX = 257 };

/* Compares two different suffixes. The final 0 is unique, so they differ there at the latest. */
static int comes_after(const uint16_t *a, const uint16_t *b) {
    while (*a == *b) {
        a++;
        b++;
    }
    return *a > *b;
}

/* Here and below, `text` has been moved past the letters that all of the suffixes share. */
static void insertion_sort(const uint16_t *text, int *suffixes, int count) {
    for (int i = 1; i < count; i++) {
        int suffix = suffixes[i], place = i;
        for (; place > 0 && comes_after(text + suffixes[place - 1], text + suffix); place--)
            suffixes[place] = suffixes[place - 1];
        suffixes[place] = suffix;
    }
}

static int median(int a, int b, int c) {
    return a < b ? (b < c ? b : MAX(a, c)) : (a < c ? a : MAX(b, c));
}

static void quicksort(const uint16_t *text, int *suffixes, int count) {
    while (count > SMALL_RANGE) {
        int pivot = median(text[suffixes[0]], text[suffixes[count / 2]], text[suffixes[count - 1]]);
        int low = 0, high = count;
        for (int i = 0; i < high;) {
            int suffix = suffixes[i], letter = text[suffix];
            if (letter < pivot) {
                suffixes[i++] = suffixes[low];
                suffixes[low++] = suffix;
            } else if (letter > pivot) {
                suffixes[i] = suffixes[--high];
                suffixes[high] = suffix;
            } else {
                i++;
            }
        }
        /* Each call leaves out a letter, and the loop takes the part that may go on for long. */
        quicksort(text, suffixes, low);
        quicksort(text, suffixes + high, count - high);
        suffixes += low;
        count = high - low;
        text++;
    }
    insertion_sort(text, suffixes, count);
}

/* Deals out the suffixes, and returns where each pair's bucket starts, and where the last ends. */
static int *deal_by_pairs(const uint16_t *text, int size, int radix, int *order) {
    int pairs = radix * radix;
    int *starts = checked_calloc(pairs + 1, sizeof(int)), *rows[MAX_RADIX];
    for (int letter = 0; letter < radix; letter++)
        rows[letter] = starts + letter * radix;
    for (int i = 0; i < size; i++)
        rows[text[i]][text[i + 1]]++;
    order[0] = size;
    for (int pair = 0, total = 1; pair <= pairs; pair++)
        starts[pair] = total += starts[pair];
    for (int i = size - 1; i >= 0; i--)
        order[--rows[text[i]][text[i + 1]]] = i;
    return starts;
}

/* A suffix that starts with a fall comes after its own tail, so the scan meets the tail first. */
static void induce_falling(const uint16_t *text, int size, int radix, const int *starts,
                           int *order) {
    int next[MAX_RADIX];
    for (int letter = 0; letter < radix; letter++)
        next[letter] = starts[letter * radix];
    for (int i = 0; i <= size; i++) {
        int tail = order[i];
        if (tail > 0 && text[tail - 1] > text[tail])
            order[next[text[tail - 1]]++] = tail - 1;
    }
}

void sort_suffixes(const uint16_t *text, int size, int letters, int *order) {
    int radix = letters + 1;
    int *starts = deal_by_pairs(text, size, radix, order);
    for (int first = 1; first < radix; first++)
        for (int pair = first * radix + first; pair < (first + 1) * radix; pair++) {
            int count = starts[pair + 1] - starts[pair];
            if (count > 1)
                quicksort(text + 2, order + starts[pair], count);
        }
    induce_falling(text, size, radix, starts, order);
    free(starts);
}
