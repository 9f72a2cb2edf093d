/*
 * Simulated annealing with penalties, after Sechen and Sangiovanni-Vincentelli, "The TimberWolf
 * Placement and Routing Package". A move shifts a cell, exchanges two or mirrors one.
 */
#include <stdio.h>
#include <stdlib.h>

#include "layout.h"

#define STAGES 24
#define COOLING 0.85
#define LATENESS_WEIGHT 0.5
/* The window for moves grows or shrinks so that about this share of them is accepted. */
#define TARGET_ACCEPTANCE 0.3

typedef struct {
    Cell *cell;
    Position to;
} Shift;

typedef struct {
    Design *design;
    Random *random;
    Cost cost;
    double temperature, overlap_weight, imbalance_weight;
    int window; /* the furthest that a cell may move */
} Annealer;

/* The chance of going uphill by x temperatures: (1 - x / 32) to the 32nd, which is near e^-x. */
static double uphill_chance(double x) {
    if (x >= 16.0)
        return 0.0;
    double chance = 1.0 - x * (1.0 / 32);
    for (int i = 0; i < 5; i++)
        chance *= chance;
    return chance;
}

static bool accepts(Annealer *annealer, const Cost *change) {
    double rise = change->wire + LATENESS_WEIGHT * change->lateness +
                  annealer->overlap_weight * change->overlap +
                  annealer->imbalance_weight * change->imbalance;
    return rise <= 0.0 ||
           random_real(annealer->random) < uphill_chance(rise / annealer->temperature);
}

static bool try_shifts(Annealer *annealer, const Shift *shifts, int count) {
    Design *design = annealer->design;
    Trial trial = {NULL, NULL};
    Cost change = {0, 0, 0, 0};
    for (const Shift *shift = shifts; shift < shifts + count; shift++) {
        const Cell *cell = shift->cell;
        propose_cover(design, &cell->at, cell->width, -1, &change);
        propose_cover(design, &shift->to, cell->width, 1, &change);
        propose_pins(&trial, cell, &shift->to);
    }
    price_wires(&trial, &change);

    bool keep = accepts(annealer, &change);
    settle_wires(&trial, keep);
    for (const Shift *shift = shifts; shift < shifts + count; shift++) {
        Cell *cell = shift->cell;
        settle_pins(cell, keep);
        settle_cover(design, &cell->at, cell->width, keep);
        settle_cover(design, &shift->to, cell->width, keep);
        if (keep)
            move_cell(design, cell, &shift->to);
    }
    if (keep) {
        annealer->cost.wire += change.wire;
        annealer->cost.lateness += change.lateness;
        annealer->cost.overlap += change.overlap;
        annealer->cost.imbalance += change.imbalance;
    }
    return keep;
}

static int pick_near(Random *random, int centre, int reach, int limit) {
    int low = MAX(0, centre - reach), high = MIN(limit - 1, centre + reach);
    return low + random_below(random, high - low + 1);
}

/* Shifts a cell so that it does not hang over either end of its row. */
static Shift shift_to(const Design *design, Cell *cell, int row, int x) {
    int half = cell->width / 2;
    Shift shift = {cell, {MAX(half, MIN(x, design->row_length - half)), row, cell->at.mirrored}};
    return shift;
}

static bool try_move(Annealer *annealer) {
    const Design *design = annealer->design;
    Random *random = annealer->random;
    Cell *cell = design->cells[random_below(random, design->cell_count)];
    int row = pick_near(random, cell->at.row, annealer->window / ROW_PITCH, design->row_count);
    int x = pick_near(random, cell->at.x, annealer->window, design->row_length);
    Cell *other = cell_near(design, row, x);

    Shift shifts[2];
    if (other == NULL) {
        shifts[0] = shift_to(design, cell, row, x);
        if (try_shifts(annealer, shifts, 1))
            return true;
    } else if (other != cell) {
        shifts[0] = shift_to(design, cell, row, other->at.x);
        shifts[1] = shift_to(design, other, cell->at.row, cell->at.x);
        if (try_shifts(annealer, shifts, 2))
            return true;
    }
    /* A cell that stays put is sometimes turned round instead. */
    if (other == cell || random_below(random, 10) == 0) {
        shifts[0] = (Shift){cell, {cell->at.x, cell->at.row, !cell->at.mirrored}};
        try_shifts(annealer, shifts, 1);
    }
    return false;
}

/* Deals the cells out in a random order, each to the shortest row. */
static void scatter(Design *design, Random *random) {
    int *filled = checked_calloc(design->row_count, sizeof *filled);
    for (int c = 0; c < design->cell_count; c++) {
        int pick = c + random_below(random, design->cell_count - c);
        Cell *cell = design->cells[pick];
        design->cells[pick] = design->cells[c];
        design->cells[c] = cell;
        int shortest = 0;
        for (int r = 1; r < design->row_count; r++)
            if (filled[r] < filled[shortest])
                shortest = r;
        cell->at = shift_to(design, cell, shortest, filled[shortest] + cell->width / 2).to;
        filled[shortest] += cell->width;
    }
    free(filled);
}

/* Raises a penalty's weight while it is above its target, and lowers it while below. */
static double steer(double weight, int penalty, double target) {
    double error = (penalty - target) / target;
    return weight * (1.0 + 0.5 * MAX(-0.5, MIN(error, 0.5)));
}

static void next_stage(Annealer *annealer, double progress, double acceptance) {
    const Design *design = annealer->design;
    double area = design->row_count * design->row_length;
    annealer->temperature *= COOLING;
    annealer->overlap_weight =
        steer(annealer->overlap_weight, annealer->cost.overlap, area * (0.5 - 0.2 * progress));
    annealer->imbalance_weight = steer(annealer->imbalance_weight, annealer->cost.imbalance,
                                       area * (0.06 - 0.04 * progress));
    int window = (int)(annealer->window * (1.0 - TARGET_ACCEPTANCE + acceptance));
    annealer->window = MAX(2 * ROW_PITCH, MIN(window, design->row_length));
}

static Cost measure(Design *design) {
    Cost cost;
    measure_wires(design, &cost);
    fill_bins(design, &cost);
    return cost;
}

static void print_cost(const char *when, const Cost *cost) {
    printf("%s: wire %d, lateness %d, overlap %d, row imbalance %d\n", when, cost->wire,
           cost->lateness, cost->overlap, cost->imbalance);
}

uint64_t anneal(Design *design, int effort, Random *random, uint64_t digest) {
    scatter(design, random);
    Annealer annealer = {design, random, measure(design), 0.0, 2.0, 1.0, design->row_length};
    annealer.temperature = 0.15 * annealer.cost.wire / design->net_count;
    print_cost("scattered", &annealer.cost);

    int moves = design->cell_count * effort / STAGES;
    for (int stage = 1; stage <= STAGES; stage++) {
        int accepted = 0;
        for (int i = 0; i < moves; i++)
            if (try_move(&annealer))
                accepted++;
        next_stage(&annealer, (double)stage / STAGES, (double)accepted / moves);
        digest = digest_word(digest_word(digest, accepted), annealer.cost.wire);
    }

    Cost kept = annealer.cost, fresh = measure(design);
    if (kept.wire != fresh.wire || kept.lateness != fresh.lateness ||
        kept.overlap != fresh.overlap || kept.imbalance != fresh.imbalance)
        fatal("the running cost has drifted from the true one");
    print_cost("annealed", &fresh);
    return digest;
}
