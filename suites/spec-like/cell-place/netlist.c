/*
 * Makes a design. Each cell drives one net. Cells are numbered as the leaves of a tree of modules,
 * and an input is likelier to come from a small module around its cell than from a large one.
 */
#include <stdlib.h>

#include "layout.h"

#define CELLS_PER_LONG_NET 40
#define CELLS_PER_PATH 12

typedef struct {
    int width, inputs;
} CellType;

/* The commonest come first. */
static const CellType library[] = {
    {8, 2},                              /* nand */
    {6, 1},                              /* inverter */
    {10, 3},                             /* nor */
    {14, 2},                             /* exclusive or */
    {12, 4},                             /* and-or-invert */
    {22, 3},                             /* flip-flop */
    {16, 3},                             /* multiplexer */
    {MAX_CELL_WIDTH, MAX_CELL_PINS - 1}, /* wide multiplexer */
};

static void connect(Design *design, Cell *cell, Net *net, int offset) {
    for (const Pin *pin = cell->pins; pin != NULL; pin = pin->next_on_cell)
        if (pin->net == net)
            return;
    Pin *pin = checked_calloc(1, sizeof *pin);
    pin->net = net;
    pin->offset = offset;
    pin->next_on_cell = cell->pins;
    pin->next_on_net = net->pins;
    cell->pins = net->pins = pin;
    design->pin_count++;
}

static int choose_driver(const Design *design, int sink, int fanout, Random *random) {
    int count = design->cell_count;
    if (random_below(random, 100) < fanout)
        return random_below(random, count / CELLS_PER_LONG_NET) * CELLS_PER_LONG_NET;
    int module = 8;
    while (module < count && random_below(random, 100) < 55)
        module *= 2;
    return ((sink & -module) + random_below(random, module)) % count;
}

/* Follows drivers back from a cell. `fanin` gives one driver of each. */
static void trace_path(Design *design, Path *path, int cell, const int *fanin) {
    while (path->net_count < MAX_PATH_NETS) {
        Net *net = design->nets[cell];
        if (net->paths != NULL && net->paths->path == path)
            break;
        PathLink *link = checked_malloc(sizeof *link);
        link->path = path;
        link->next = net->paths;
        net->paths = link;
        path->nets[path->net_count++] = net;
        cell = fanin[cell];
    }
    path->limit = path->net_count * (design->row_length + design->row_count * ROW_PITCH) / 4;
}

static void make_rows(Design *design, int total_width) {
    /* A bin is as wide as the average cell, and a row is a whole number of bins. */
    design->bin_width = total_width / design->cell_count;
    design->bin_count = total_width / (design->row_count * design->bin_width) + 1;
    design->row_length = design->bin_count * design->bin_width;
    design->rows = checked_calloc(design->row_count, sizeof(Row));
    for (int r = 0; r < design->row_count; r++)
        design->rows[r].bins = checked_calloc(design->bin_count, sizeof(Bin));
}

Design *generate_design(int cell_count, int row_count, int fanout, Random *random) {
    Design *design = checked_calloc(1, sizeof *design);
    design->cell_count = design->net_count = cell_count;
    design->row_count = row_count;
    design->cells = checked_malloc(cell_count * sizeof(Cell *));
    design->nets = checked_malloc(cell_count * sizeof(Net *));
    for (int n = 0; n < cell_count; n++)
        design->nets[n] = checked_calloc(1, sizeof(Net));

    int *fanin = checked_malloc(cell_count * sizeof *fanin);
    int total_width = 0;
    for (int c = 0; c < cell_count; c++) {
        const CellType *type = &library[random_skewed(random, COUNT_OF(library))];
        Cell *cell = design->cells[c] = checked_calloc(1, sizeof(Cell));
        cell->width = type->width;
        total_width += type->width;
        connect(design, cell, design->nets[c], type->width / 2 - 1);
        for (int i = 0; i < type->inputs; i++) {
            fanin[c] = choose_driver(design, c, fanout, random);
            connect(design, cell, design->nets[fanin[c]], 1 + 2 * i - type->width / 2);
        }
    }
    make_rows(design, total_width);

    design->path_count = cell_count / CELLS_PER_PATH;
    design->paths = checked_calloc(design->path_count, sizeof(Path));
    for (int p = 0; p < design->path_count; p++)
        trace_path(design, &design->paths[p], random_below(random, cell_count), fanin);
    free(fanin);
    return design;
}

static void free_net(Net *net) {
    for (Pin *pin = net->pins, *next; pin != NULL; pin = next) {
        next = pin->next_on_net;
        free(pin);
    }
    for (PathLink *link = net->paths, *next; link != NULL; link = next) {
        next = link->next;
        free(link);
    }
    free(net);
}

void free_design(Design *design) {
    for (int n = 0; n < design->net_count; n++)
        free_net(design->nets[n]);
    for (int c = 0; c < design->cell_count; c++)
        free(design->cells[c]);
    for (int r = 0; r < design->row_count; r++)
        free(design->rows[r].bins);
    free(design->nets);
    free(design->cells);
    free(design->rows);
    free(design->paths);
    free(design);
}
