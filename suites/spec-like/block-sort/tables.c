/* Designs a block's Huffman tables by clustering: groups pick tables, and tables fit their groups.
 */
#include <string.h>

#include "block_sort.h"

enum { REFINEMENTS = 4 };

/* Sorts the symbols by weight. The last ones tend to be the rarest, so they go in first. */
static void sort_lightest_first(const int *weights, int range, int *leaves) {
    for (int i = 0; i < range; i++) {
        int symbol = range - 1 - i, place = i;
        for (; place > 0 && weights[leaves[place - 1]] > weights[symbol]; place--)
            leaves[place] = leaves[place - 1];
        leaves[place] = symbol;
    }
}

/*
 * Huffman's construction with two queues: the sorted leaves, and the inner nodes, which are made in
 * order of weight. Those are numbered from `range` up. Returns the greatest length.
 */
static int build_tree(int *weights, const int *leaves, int range, uint8_t *lengths) {
    int parent[2 * MAX_SYMBOLS], depth[2 * MAX_SYMBOLS];
    int root = 2 * range - 2, leaf = 0, inner = range;
    for (int node = range; node <= root; node++) {
        weights[node] = 0;
        for (int side = 0; side < 2; side++) {
            int take_leaf =
                leaf < range && (inner == node || weights[leaves[leaf]] <= weights[inner]);
            int child = take_leaf ? leaves[leaf++] : inner++;
            weights[node] += weights[child];
            parent[child] = node;
        }
    }
    depth[root] = 0;
    for (int node = root - 1; node >= range; node--)
        depth[node] = depth[parent[node]] + 1;
    for (int symbol = 0; symbol < range; symbol++)
        lengths[symbol] = (uint8_t)(depth[parent[symbol]] + 1);
    return lengths[leaves[0]];
}

/* Every symbol gets a code, since a group may yet move to this table. */
static void fit_lengths(const int *frequencies, int range, uint8_t *lengths) {
    int weights[2 * MAX_SYMBOLS], leaves[MAX_SYMBOLS];
    for (int symbol = 0; symbol < range; symbol++)
        weights[symbol] = MAX(1, frequencies[symbol]);
    sort_lightest_first(weights, range, leaves);
    while (build_tree(weights, leaves, range, lengths) > LONGEST_CODE)
        for (int symbol = 0; symbol < range; symbol++)
            weights[symbol] = weights[symbol] / 2 + 1;
}

/* To begin with, each table favours its own band of symbols, the bands about equally common. */
static void seed_tables(Codebook *book, const uint16_t *symbols, int count, int range) {
    int frequencies[MAX_SYMBOLS] = {0};
    for (int i = 0; i < count; i++)
        frequencies[symbols[i]]++;

    int symbol = 0, left = count;
    for (int table = 0; table < book->table_count; table++) {
        int stop_at = left - left / (book->table_count - table);
        memset(book->lengths[table], LONGEST_CODE, range);
        for (; symbol < range && left > stop_at; symbol++) {
            book->lengths[table][symbol] = 1;
            left -= frequencies[symbol];
        }
    }
}

/* A symbol's lengths in all of the tables are packed into one word, so one sum prices them all. */
enum { PRICE_BITS = 10, PRICE_MASK = (1 << PRICE_BITS) - 1 };

static int cheapest_table(const uint64_t *prices, int table_count, const uint16_t *group,
                          int size) {
    uint64_t totals = 0;
    for (int i = 0; i < size; i++)
        totals += prices[group[i]];

    int best = 0, least = PRICE_MASK;
    for (int table = 0; table < table_count; table++, totals >>= PRICE_BITS) {
        int total = (int)(totals & PRICE_MASK);
        if (total < least) {
            least = total;
            best = table;
        }
    }
    return best;
}

static void refine_tables(Codebook *book, const uint16_t *symbols, int count, int range) {
    uint64_t prices[MAX_SYMBOLS] = {0};
    int frequencies[MAX_TABLES][MAX_SYMBOLS];
    for (int table = 0; table < book->table_count; table++)
        for (int symbol = 0; symbol < range; symbol++) {
            prices[symbol] |= (uint64_t)book->lengths[table][symbol] << table * PRICE_BITS;
            frequencies[table][symbol] = 0;
        }

    uint8_t *selector = book->selectors;
    for (int first = 0; first < count; first += GROUP_SIZE) {
        const uint16_t *group = symbols + first;
        int size = MIN(GROUP_SIZE, count - first);
        int table = cheapest_table(prices, book->table_count, group, size);
        *selector++ = (uint8_t)table;
        for (int i = 0; i < size; i++)
            frequencies[table][group[i]]++;
    }

    for (int table = 0; table < book->table_count; table++)
        fit_lengths(frequencies[table], range, book->lengths[table]);
}

void design_codebook(Codebook *book, const uint16_t *symbols, int count, int range) {
    /* A table has to save more bits than it takes to send. */
    book->table_count = MIN(MAX_TABLES, 1 + count / (16 * range));
    seed_tables(book, symbols, count, range);
    for (int pass = 0; pass < REFINEMENTS; pass++)
        refine_tables(book, symbols, count, range);
}
