/*
 * Makes the placement legal: packs each row's cells side by side in the order that annealing left
 * them, and then exchanges neighbours wherever that shortens the wires.
 */
#include <stdio.h>
#include <stdlib.h>

#include "layout.h"

/* Lists a row's cells from left to right. The bins give nearly that order already. */
static int list_row(const Design *design, int row, Cell **order) {
    int count = 0;
    for (int b = 0; b < design->bin_count; b++) {
        for (Cell *cell = design->rows[row].bins[b].cells; cell != NULL; cell = cell->next_in_bin) {
            int i = count++;
            for (; i > 0 && order[i - 1]->at.x > cell->at.x; i--)
                order[i] = order[i - 1];
            order[i] = cell;
        }
    }
    return count;
}

/* Centres the row, and returns its length. */
static int pack_row(const Design *design, int row, Cell **order, int count) {
    int start = -design->rows[row].excess / 2, x = start;
    for (int i = 0; i < count; i++) {
        order[i]->at.x = x + order[i]->width / 2;
        x += order[i]->width;
    }
    return x - start;
}

static bool try_exchange(Cell **pair, Cost *cost) {
    Cell *left = pair[0], *right = pair[1];
    Position left_to = left->at, right_to = right->at;
    left_to.x += right->width;
    right_to.x -= left->width;

    Trial trial = {NULL, NULL};
    Cost change = {0, 0, 0, 0};
    propose_pins(&trial, left, &left_to);
    propose_pins(&trial, right, &right_to);
    price_wires(&trial, &change);
    bool keep = change.wire + change.lateness < 0;
    settle_wires(&trial, keep);
    settle_pins(left, keep);
    settle_pins(right, keep);
    if (keep) {
        left->at = left_to;
        right->at = right_to;
        pair[0] = right;
        pair[1] = left;
        cost->wire += change.wire;
        cost->lateness += change.lateness;
    }
    return keep;
}

static void check_abutment(const Cell *left, const Cell *right) {
    if (left->at.x + left->width / 2 != right->at.x - right->width / 2)
        fatal("two cells in row %d do not abut", left->at.row);
}

uint64_t compact(Design *design, uint64_t digest) {
    Cell **order = checked_malloc(design->cell_count * sizeof *order);
    int placed = 0, longest = 0, exchanges = 0;
    for (int row = 0; row < design->row_count; row++) {
        int count = list_row(design, row, order + placed);
        int length = pack_row(design, row, order + placed, count);
        longest = MAX(longest, length);
        placed += count;
    }
    if (placed != design->cell_count)
        fatal("the bins hold %d of %d cells", placed, design->cell_count);

    Cost cost, fresh;
    measure_wires(design, &cost);
    for (int i = 0; i + 1 < placed; i++)
        if (order[i]->at.row == order[i + 1]->at.row && try_exchange(order + i, &cost))
            exchanges++;
    measure_wires(design, &fresh);
    if (cost.wire != fresh.wire || cost.lateness != fresh.lateness)
        fatal("the exchanges did not save what they promised");

    for (int i = 0; i < placed; i++) {
        const Position *at = &order[i]->at;
        if (i > 0 && order[i - 1]->at.row == at->row)
            check_abutment(order[i - 1], order[i]);
        digest = digest_word(digest, (at->x * MAX_ROWS + at->row) * 2 + at->mirrored);
    }
    printf("compacted: wire %d, lateness %d, longest row %d, %d exchanges\n", cost.wire,
           cost.lateness, longest, exchanges);
    free(order);
    return digest_word(digest, cost.wire);
}
