/* A standard-cell design: cells of one height and many widths, set in rows and joined by nets. */
#ifndef LAYOUT_H
#define LAYOUT_H

#include <stdbool.h>

#include "../common/support.h"

/* Lengths are in routing tracks. */
#define ROW_PITCH 24
#define MAX_CELL_WIDTH 26
#define MAX_CELL_PINS 7
#define MAX_ROWS 500
#define MAX_PATH_NETS 8

typedef struct Cell Cell;
typedef struct Net Net;
typedef struct Pin Pin;
typedef struct Path Path;

typedef struct {
    int x; /* of the cell's centre */
    int row;
    bool mirrored;
} Position;

struct Pin {
    Pin *next_on_net, *next_on_cell;
    Net *net;
    int offset; /* from the centre of a cell that is not mirrored */
    int x, row;
    int trial_x, trial_row; /* valid while `moving` */
    bool moving;
};

struct Cell {
    Pin *pins;
    Cell *next_in_bin;
    Position at;
    int width;
};

typedef struct PathLink {
    struct PathLink *next;
    Path *path;
} PathLink;

/* The sides of a net's bounding box, and the rows that it crosses without a pin to carry it. */
typedef struct {
    int width, height, feeds;
} Extent;

struct Net {
    Pin *pins;
    PathLink *paths;
    Net *next_touched;
    Extent extent, trial_extent;
    bool touched, changes_rows;
};

/* A chain of nets that a signal must cross within one clock cycle. */
struct Path {
    Path *next_touched;
    Net *nets[MAX_PATH_NETS];
    int net_count;
    int length, trial_length, limit;
    bool touched;
};

/* A stretch of a row. Where cells overlap, it holds more than its width. */
typedef struct {
    Cell *cells; /* those whose centres lie here */
    int excess, trial_excess;
} Bin;

typedef struct {
    Bin *bins;
    int excess, trial_excess; /* the cells' total width, less the row's length */
} Row;

typedef struct {
    Cell **cells;
    Net **nets;
    Path *paths;
    Row *rows;
    int cell_count, net_count, path_count, row_count, pin_count;
    int row_length, bin_width, bin_count;
} Design;

/* What a placement costs, or how a move changes that. */
typedef struct {
    int wire, lateness, overlap, imbalance;
} Cost;

/* The nets and paths that the move under trial affects. */
typedef struct {
    Net *nets;
    Path *paths;
} Trial;

/* netlist.c */
Design *generate_design(int cell_count, int row_count, int fanout, Random *random);
void free_design(Design *design);

/* wires.c */
void measure_wires(Design *design, Cost *cost);
void propose_pins(Trial *trial, const Cell *cell, const Position *to);
void price_wires(Trial *trial, Cost *change);
void settle_pins(const Cell *cell, bool keep);
void settle_wires(const Trial *trial, bool keep);

/* rows.c */
void fill_bins(Design *design, Cost *cost);
Cell *cell_near(const Design *design, int row, int x);
void propose_cover(Design *design, const Position *at, int width, int sign, Cost *change);
void settle_cover(Design *design, const Position *at, int width, bool keep);
void move_cell(Design *design, Cell *cell, const Position *to);

/* anneal.c */
uint64_t anneal(Design *design, int effort, Random *random, uint64_t digest);

/* compact.c */
uint64_t compact(Design *design, uint64_t digest);

#endif
