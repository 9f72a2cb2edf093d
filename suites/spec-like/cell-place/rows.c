/*
 * Tracks how full the rows and their bins are. Cells may overlap during annealing, but a bin or a
 * row that holds more or less than its share is penalised.
 */
#include <stdlib.h>

#include "layout.h"

static int bin_index(const Design *design, int x) {
    if (x < 0)
        return 0;
    return x < design->row_length ? x / design->bin_width : design->bin_count - 1;
}

static Bin *bin_at(const Design *design, int row, int x) {
    return &design->rows[row].bins[bin_index(design, x)];
}

static void enter_bin(Design *design, Cell *cell) {
    Bin *bin = bin_at(design, cell->at.row, cell->at.x);
    cell->next_in_bin = bin->cells;
    bin->cells = cell;
}

/* Adds (sign 1) or removes (sign -1) a cell on trial. The end bins take whatever overhangs. */
void propose_cover(Design *design, const Position *at, int width, int sign, Cost *change) {
    Row *row = &design->rows[at->row];
    change->imbalance += abs(row->trial_excess + sign * width) - abs(row->trial_excess);
    row->trial_excess += sign * width;

    int left = at->x - width / 2, right = left + width;
    int last = bin_index(design, right - 1);
    for (int b = bin_index(design, left); b <= last; b++) {
        Bin *bin = &row->bins[b];
        int edge = b == last ? right : (b + 1) * design->bin_width;
        change->overlap -= abs(bin->trial_excess);
        bin->trial_excess += sign * (edge - left);
        change->overlap += abs(bin->trial_excess);
        left = edge;
    }
}

/* Keeps or undoes what was proposed for the same stretch. */
void settle_cover(Design *design, const Position *at, int width, bool keep) {
    Row *row = &design->rows[at->row];
    Bin *bin = bin_at(design, at->row, at->x - width / 2);
    const Bin *last = bin_at(design, at->row, at->x - width / 2 + width - 1);
    if (keep) {
        row->excess = row->trial_excess;
        for (; bin <= last; bin++)
            bin->excess = bin->trial_excess;
    } else {
        row->trial_excess = row->excess;
        for (; bin <= last; bin++)
            bin->trial_excess = bin->excess;
    }
}

/* Works out every bin and row afresh from the cells' positions. */
void fill_bins(Design *design, Cost *cost) {
    for (int r = 0; r < design->row_count; r++) {
        Row *row = &design->rows[r];
        row->excess = row->trial_excess = -design->row_length;
        for (int b = 0; b < design->bin_count; b++)
            row->bins[b] = (Bin){NULL, -design->bin_width, -design->bin_width};
    }
    cost->overlap = cost->imbalance = design->row_count * design->row_length;
    for (int c = 0; c < design->cell_count; c++) {
        Cell *cell = design->cells[c];
        propose_cover(design, &cell->at, cell->width, 1, cost);
        settle_cover(design, &cell->at, cell->width, true);
        enter_bin(design, cell);
    }
}

/* The cell whose centre is nearest to x within the same bin, or NULL. */
Cell *cell_near(const Design *design, int row, int x) {
    Cell *best = NULL;
    for (Cell *cell = bin_at(design, row, x)->cells; cell != NULL; cell = cell->next_in_bin)
        if (best == NULL || abs(cell->at.x - x) < abs(best->at.x - x))
            best = cell;
    return best;
}

void move_cell(Design *design, Cell *cell, const Position *to) {
    Cell **link = &bin_at(design, cell->at.row, cell->at.x)->cells;
    while (*link != cell)
        link = &(*link)->next_in_bin;
    *link = cell->next_in_bin;
    cell->at = *to;
    enter_bin(design, cell);
}
