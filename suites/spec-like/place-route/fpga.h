/*
 * Placement and routing for an island-style FPGA: a square of logic blocks, ringed by pads, with a
 * channel of wires between each two rows and each two columns. The methods are those of Betz and
 * Rose, "VPR: A New Packing, Placement and Routing Tool for FPGA Research", and McMurchie and
 * Ebeling, "PathFinder: A Negotiation-Based Performance-Driven Router for FPGAs".
 */
#ifndef FPGA_H
#define FPGA_H

#include <stdbool.h>

#include "../common/support.h"

enum { BLOCK_INPUTS = 4, BLOCK_PINS = BLOCK_INPUTS + 1, NONE = -1 };

typedef struct {
    int x, y;
    bool is_pad;
    int net_count;
    int nets[BLOCK_PINS]; /* all different */
} Block;

typedef struct {
    int terminal_count;
    int *terminals; /* blocks, the driver first */
} Net;

/* Logic blocks lie at 1..side in x and y, and pads at 0 or side + 1 in one of them. */
typedef struct {
    int side;
    int block_count, net_count;
    Block *blocks;
    Net *nets;
} Circuit;

typedef struct {
    int left, right, bottom, top;
} Box;

/* netlist.c */
Circuit *generate_circuit(int side, int reach, Random *random);
void free_circuit(Circuit *circuit);
Box net_bounds(const Circuit *circuit, const Net *net);

/* place.c: gives every block a site, and returns the digest with the placement folded in. */
uint64_t place(Circuit *circuit, int effort, Random *random, uint64_t digest);

/* graph.c: the wires and pins of the chip, and the switches between them. */
typedef enum { OUTPUT_PIN, INPUT_PIN, SINK, WIRE_X, WIRE_Y } NodeKind;

typedef struct {
    NodeKind kind;
    short x, y;
    short capacity, occupancy;
    int edge_count;
    int *edges;
    float base_cost;
} Node;

typedef struct {
    int side, tracks;
    int node_count;
    Node *nodes;
    int *edge_pool;
} Graph;

Graph *build_graph(int side, int tracks);
void free_graph(Graph *graph);
int output_node(const Graph *graph, int x, int y);
int sink_node(const Graph *graph, int x, int y);

/* heap.c: the frontier of a search, cheapest first. */
typedef struct Candidate {
    float priority; /* the cost so far, and a guess at the rest */
    float cost;
    int node;
    struct Candidate *next_free;
} Candidate;

typedef struct {
    Candidate **slots; /* from 1 */
    int count, capacity;
    Candidate *free_list;
} Heap;

void heap_push(Heap *heap, int node, float cost, float priority);
bool heap_pop(Heap *heap, Candidate *cheapest);
void heap_clear(Heap *heap);
void heap_release(Heap *heap);

/* route.c: connects every net, and returns the digest with the routes folded in. */
uint64_t route(const Circuit *circuit, Graph *graph, uint64_t digest);

#endif
