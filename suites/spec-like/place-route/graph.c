/*
 * The routing graph. The tile at (x, y) owns its block's pins, the horizontal wires above the block
 * and the vertical wires to its right. Every wire is one tile long.
 */
#include <stdlib.h>

#include "fpga.h"

/* The order of a tile's nodes. Its horizontal and then its vertical wires come last. */
enum {
    OUTPUT_SLOT,
    SINK_SLOT,
    FIRST_INPUT_SLOT,
    FIRST_WIRE_SLOT = FIRST_INPUT_SLOT + BLOCK_INPUTS
};

/* A block has an input pin on each side. */
typedef enum { NORTH, EAST, SOUTH, WEST } Side;

/* A wire meets three others at each end, and a pin on either side. */
enum { MAX_WIRE_EDGES = 8 };

typedef struct {
    Graph *graph;
    Node *node; /* the one whose edges are being listed */
    int *next_edge;
} Builder;

static int tile_start(const Graph *graph, int x, int y) {
    return (x * (graph->side + 2) + y) * (FIRST_WIRE_SLOT + 2 * graph->tracks);
}

int output_node(const Graph *graph, int x, int y) {
    return tile_start(graph, x, y) + OUTPUT_SLOT;
}

int sink_node(const Graph *graph, int x, int y) {
    return tile_start(graph, x, y) + SINK_SLOT;
}

static int input_node(const Graph *graph, int x, int y, Side side) {
    return tile_start(graph, x, y) + FIRST_INPUT_SLOT + side;
}

/* Returns NONE where the chip has no such wire. */
static int wire_node(const Graph *graph, NodeKind kind, int x, int y, int track) {
    int along = kind == WIRE_X ? x : y, across = kind == WIRE_X ? y : x;
    if (along < 1 || along > graph->side || across < 0 || across > graph->side)
        return NONE;
    return tile_start(graph, x, y) + FIRST_WIRE_SLOT + (kind == WIRE_X ? 0 : graph->tracks) + track;
}

static void begin_node(Builder *builder, int index, NodeKind kind, int x, int y) {
    static const float base_costs[] = {1.0f, 0.95f, 0.0f, 1.0f, 1.0f};
    Node *node = builder->node = &builder->graph->nodes[index];
    node->kind = kind;
    node->x = (short)x;
    node->y = (short)y;
    node->capacity = kind == SINK ? BLOCK_INPUTS : 1;
    node->base_cost = base_costs[kind];
    node->edges = builder->next_edge;
}

static void add_edge(Builder *builder, int target) {
    if (target != NONE) {
        *builder->next_edge++ = target;
        builder->node->edge_count++;
    }
}

static void add_pins(Builder *builder, int x, int y) {
    const Graph *graph = builder->graph;
    begin_node(builder, output_node(graph, x, y), OUTPUT_PIN, x, y);
    for (int track = 0; track < graph->tracks; track++) {
        add_edge(builder, wire_node(graph, WIRE_X, x, y - track % 2, track));
        add_edge(builder, wire_node(graph, WIRE_Y, x - track % 2, y, track));
    }

    /* The inputs of a block are interchangeable, so they all lead to one sink. */
    begin_node(builder, sink_node(graph, x, y), SINK, x, y);
    for (int side = NORTH; side <= WEST; side++) {
        begin_node(builder, input_node(graph, x, y, (Side)side), INPUT_PIN, x, y);
        add_edge(builder, sink_node(graph, x, y));
    }
}

/* A signal keeps its track going straight on, and moves to the mirror track at a turn. */
static void add_wire(Builder *builder, NodeKind kind, int x, int y, int track) {
    const Graph *graph = builder->graph;
    int index = wire_node(graph, kind, x, y, track);
    if (index == NONE)
        return;

    int dx = kind == WIRE_X, dy = kind == WIRE_Y;
    NodeKind crossing = dx ? WIRE_Y : WIRE_X;
    int turned = graph->tracks - 1 - track;
    begin_node(builder, index, kind, x, y);
    add_edge(builder, wire_node(graph, kind, x - dx, y - dy, track));
    add_edge(builder, wire_node(graph, kind, x + dx, y + dy, track));
    for (int end = 0; end < 2; end++) {
        int corner_x = x - end * dx, corner_y = y - end * dy;
        add_edge(builder, wire_node(graph, crossing, corner_x, corner_y, turned));
        add_edge(builder, wire_node(graph, crossing, corner_x + dy, corner_y + dx, turned));
    }
    add_edge(builder, input_node(graph, x, y, dx ? NORTH : EAST));
    add_edge(builder, input_node(graph, x + dy, y + dx, dx ? SOUTH : WEST));
}

Graph *build_graph(int side, int tracks) {
    int tiles = (side + 2) * (side + 2);
    int tile_edges = 2 * tracks * (MAX_WIRE_EDGES + 1) + BLOCK_INPUTS;
    Graph *graph = checked_malloc(sizeof *graph);
    graph->side = side;
    graph->tracks = tracks;
    graph->node_count = tiles * (FIRST_WIRE_SLOT + 2 * tracks);
    graph->nodes = checked_calloc(graph->node_count, sizeof *graph->nodes);
    graph->edge_pool = checked_malloc(tiles * tile_edges * sizeof *graph->edge_pool);

    Builder builder = {graph, NULL, graph->edge_pool};
    for (int x = 0; x <= side + 1; x++)
        for (int y = 0; y <= side + 1; y++) {
            add_pins(&builder, x, y);
            for (int track = 0; track < tracks; track++) {
                add_wire(&builder, WIRE_X, x, y, track);
                add_wire(&builder, WIRE_Y, x, y, track);
            }
        }
    return graph;
}

void free_graph(Graph *graph) {
    free(graph->nodes);
    free(graph->edge_pool);
    free(graph);
}
