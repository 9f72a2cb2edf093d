/* Canonical Huffman codes of limited length. */
#include <string.h>

#include "deflate.h"

enum { MAX_NODES = 2 * LITERAL_SYMBOLS };

/* Nodes are numbered by symbol, and inner nodes from there up as they are made. */
typedef struct {
    int weight[MAX_NODES];
    int16_t parent[MAX_NODES];
    int16_t heap[LITERAL_SYMBOLS]; /* the roots, lightest first */
    int roots;
} Forest;

static int lighter(const Forest *forest, int a, int b) {
    return forest->weight[a] < forest->weight[b] ||
           (forest->weight[a] == forest->weight[b] && a < b);
}

static void sift_down(Forest *forest, int slot) {
    int node = forest->heap[slot];
    for (int child = 2 * slot + 1; child < forest->roots; child = 2 * slot + 1) {
        if (child + 1 < forest->roots &&
            lighter(forest, forest->heap[child + 1], forest->heap[child]))
            child++;
        if (lighter(forest, node, forest->heap[child]))
            break;
        forest->heap[slot] = forest->heap[child];
        slot = child;
    }
    forest->heap[slot] = (int16_t)node;
}

/* Joins the two lightest trees until one is left, and returns its root. */
static int join_trees(Forest *forest, int symbols) {
    forest->roots = 0;
    for (int symbol = 0; symbol < symbols; symbol++)
        if (forest->weight[symbol] != 0)
            forest->heap[forest->roots++] = (int16_t)symbol;
    for (int slot = forest->roots / 2 - 1; slot >= 0; slot--)
        sift_down(forest, slot);

    for (int node = symbols; forest->roots > 1; node++) {
        int first = forest->heap[0];
        forest->heap[0] = forest->heap[--forest->roots];
        sift_down(forest, 0);
        int second = forest->heap[0];
        forest->weight[node] = forest->weight[first] + forest->weight[second];
        forest->parent[first] = forest->parent[second] = (int16_t)node;
        forest->heap[0] = (int16_t)node;
        sift_down(forest, 0);
    }
    return forest->heap[0];
}

/* Sets each symbol's length to its depth in the tree, and returns the greatest. */
static int measure_depths(const Forest *forest, int root, int symbols, uint8_t *lengths) {
    uint8_t depth[MAX_NODES];
    depth[root] = 0;
    for (int node = root - 1; node >= symbols; node--)
        depth[node] = depth[forest->parent[node]] + 1;

    int deepest = 0;
    for (int symbol = 0; symbol < symbols; symbol++) {
        lengths[symbol] = forest->weight[symbol] == 0 ? 0 : depth[forest->parent[symbol]] + 1;
        if (lengths[symbol] > deepest)
            deepest = lengths[symbol];
    }
    return deepest;
}

void choose_code_lengths(const int *frequencies, int symbols, int max_bits, uint8_t *lengths) {
    Forest forest;
    int used = 0;
    for (int symbol = 0; symbol < symbols; symbol++) {
        forest.weight[symbol] = frequencies[symbol];
        used += frequencies[symbol] != 0;
    }
    /* A tree needs two leaves, even if they are never sent. */
    for (int symbol = 0; used < 2; symbol++)
        if (forest.weight[symbol] == 0) {
            forest.weight[symbol] = 1;
            used++;
        }

    /* Halving the weights evens them out, until the tree is shallow enough. */
    while (measure_depths(&forest, join_trees(&forest, symbols), symbols, lengths) > max_bits)
        for (int symbol = 0; symbol < symbols; symbol++)
            forest.weight[symbol] = (forest.weight[symbol] + 1) / 2;
}

static unsigned reverse_bits(unsigned code, int length) {
    unsigned reversed = 0;
    while (length-- > 0) {
        reversed = reversed << 1 | (code & 1);
        code >>= 1;
    }
    return reversed;
}

/* The codes come out reversed, since the stream fills each byte from its low end. */
void assign_codes(const uint8_t *lengths, int symbols, uint16_t *codes) {
    unsigned count[MAX_CODE_BITS + 1], next_code[MAX_CODE_BITS + 1];
    memset(count, 0, sizeof count);
    for (int symbol = 0; symbol < symbols; symbol++)
        count[lengths[symbol]]++;

    next_code[1] = 0;
    for (int length = 1; length < MAX_CODE_BITS; length++)
        next_code[length + 1] = (next_code[length] + count[length]) << 1;

    for (int symbol = 0; symbol < symbols; symbol++) {
        int length = lengths[symbol];
        if (length != 0)
            codes[symbol] = (uint16_t)reverse_bits(next_code[length]++, length);
    }
}
