/*
 * Estimates wire length and timing. A move gives trial positions to the pins that it shifts, and
 * only their nets, and the paths through those, are measured again.
 */
#include <limits.h>

#include "layout.h"

/* The wire that is worth one cell inserted only to carry a net across a row. */
#define FEED_COST 6

static int length_of(const Extent *extent) {
    return extent->width + extent->height * ROW_PITCH + extent->feeds * FEED_COST;
}

static int lateness_of(const Path *path, int length) {
    return length > path->limit ? length - path->limit : 0;
}

static int pin_x(const Pin *pin, const Position *at) {
    return at->mirrored ? at->x - pin->offset : at->x + pin->offset;
}

static void measure_across(const Net *net, Extent *extent) {
    int left = INT_MAX, right = INT_MIN;
    for (const Pin *pin = net->pins; pin != NULL; pin = pin->next_on_net) {
        int x = pin->moving ? pin->trial_x : pin->x;
        if (x < left)
            left = x;
        if (x > right)
            right = x;
    }
    extent->width = right - left;
}

static int row_of(const Pin *pin) {
    return pin->moving ? pin->trial_row : pin->row;
}

static void measure_down(const Net *net, Extent *extent) {
    int bottom = row_of(net->pins), top = bottom;
    for (const Pin *pin = net->pins->next_on_net; pin != NULL; pin = pin->next_on_net) {
        int row = row_of(pin);
        if (row < bottom)
            bottom = row;
        else if (row > top)
            top = row;
    }
    extent->height = top - bottom;
    extent->feeds = 0;
    if (top - bottom < 2)
        return;

    bool has_pin[MAX_ROWS];
    for (int row = bottom + 1; row < top; row++)
        has_pin[row] = false;
    for (const Pin *pin = net->pins; pin != NULL; pin = pin->next_on_net)
        has_pin[row_of(pin)] = true;
    for (int row = bottom + 1; row < top; row++)
        if (!has_pin[row])
            extent->feeds++;
}

/* Works out every pin, net and path afresh from the cells' positions. */
void measure_wires(Design *design, Cost *cost) {
    for (int c = 0; c < design->cell_count; c++) {
        const Cell *cell = design->cells[c];
        for (Pin *pin = cell->pins; pin != NULL; pin = pin->next_on_cell) {
            pin->x = pin_x(pin, &cell->at);
            pin->row = cell->at.row;
        }
    }
    cost->wire = cost->lateness = 0;
    for (int n = 0; n < design->net_count; n++) {
        Net *net = design->nets[n];
        measure_across(net, &net->extent);
        measure_down(net, &net->extent);
        cost->wire += length_of(&net->extent);
    }
    for (int p = 0; p < design->path_count; p++) {
        Path *path = &design->paths[p];
        path->length = 0;
        for (int i = 0; i < path->net_count; i++)
            path->length += length_of(&path->nets[i]->extent);
        cost->lateness += lateness_of(path, path->length);
    }
}

void propose_pins(Trial *trial, const Cell *cell, const Position *to) {
    for (Pin *pin = cell->pins; pin != NULL; pin = pin->next_on_cell) {
        Net *net = pin->net;
        pin->moving = true;
        pin->trial_x = pin_x(pin, to);
        pin->trial_row = to->row;
        if (!net->touched) {
            net->touched = true;
            net->changes_rows = false;
            net->next_touched = trial->nets;
            trial->nets = net;
        }
        if (to->row != pin->row)
            net->changes_rows = true;
    }
}

static void stretch_paths(Trial *trial, const Net *net, int growth) {
    for (const PathLink *link = net->paths; link != NULL; link = link->next) {
        Path *path = link->path;
        if (!path->touched) {
            path->touched = true;
            path->trial_length = path->length;
            path->next_touched = trial->paths;
            trial->paths = path;
        }
        path->trial_length += growth;
    }
}

void price_wires(Trial *trial, Cost *change) {
    for (Net *net = trial->nets; net != NULL; net = net->next_touched) {
        net->trial_extent = net->extent;
        measure_across(net, &net->trial_extent);
        if (net->changes_rows)
            measure_down(net, &net->trial_extent);
        int growth = length_of(&net->trial_extent) - length_of(&net->extent);
        if (growth != 0) {
            change->wire += growth;
            stretch_paths(trial, net, growth);
        }
    }
    for (const Path *path = trial->paths; path != NULL; path = path->next_touched)
        change->lateness += lateness_of(path, path->trial_length) - lateness_of(path, path->length);
}

/* Ends the trial for one of the cells that it moved. */
void settle_pins(const Cell *cell, bool keep) {
    for (Pin *pin = cell->pins; pin != NULL; pin = pin->next_on_cell) {
        pin->moving = false;
        if (keep) {
            pin->x = pin->trial_x;
            pin->row = pin->trial_row;
        }
    }
}

void settle_wires(const Trial *trial, bool keep) {
    for (Net *net = trial->nets; net != NULL; net = net->next_touched) {
        net->touched = false;
        if (keep)
            net->extent = net->trial_extent;
    }
    for (Path *path = trial->paths; path != NULL; path = path->next_touched) {
        path->touched = false;
        if (keep)
            path->length = path->trial_length;
    }
}
