/*
 * Routing by negotiation. Each net takes its cheapest path through the maze of wires, even over
 * other nets. Shared nodes grow dearer with every pass, until all but one user has moved away.
 */
#include <stdio.h>
#include <stdlib.h>

#include "fpga.h"

#define UNREACHED 1e30f
#define FIRST_SHARING_PENALTY 0.5f
#define PENALTY_GROWTH 1.6f
#define HISTORY_WEIGHT 0.5f

enum { MAX_PASSES = 30, BOX_MARGIN = 3 };

/* One node of a net's tree. */
typedef struct Segment {
    int node, parent;
    struct Segment *next;
} Segment;

typedef struct {
    float cost;    /* of the best path so far in this search */
    int from;      /* the node before it on that path */
    float history; /* grows with each pass that ends with the node overused */
} NodeState;

typedef struct {
    const Circuit *circuit;
    Graph *graph;
    NodeState *states;
    Segment **trees; /* for each net */
    Heap heap;
    int *reached, reached_count; /* the nodes whose state this search has changed */
    float sharing_penalty;
    long expansions;
} Router;

static float node_cost(const Router *router, int index) {
    const Node *node = &router->graph->nodes[index];
    float cost = node->base_cost * router->states[index].history;
    int excess = node->occupancy + 1 - node->capacity;
    return excess > 0 ? cost * (1.0f + excess * router->sharing_penalty) : cost;
}

/* The fewest wires that can still lie between a node and the target block. */
static int wires_to_go(const Node *node, const Node *target) {
    int dx = target->x - node->x, dy = target->y - node->y;
    if (node->kind == WIRE_X && dy > 0)
        dy--;
    else if (node->kind == WIRE_Y && dx > 0)
        dx--;
    return abs(dx) + abs(dy);
}

static void reach(Router *router, int index, int from, float cost, const Node *target) {
    NodeState *state = &router->states[index];
    if (cost >= state->cost)
        return;
    if (state->cost == UNREACHED)
        router->reached[router->reached_count++] = index;
    state->cost = cost;
    state->from = from;
    heap_push(&router->heap, index, cost, cost + wires_to_go(&router->graph->nodes[index], target));
}

static void expand(Router *router, const Candidate *current, const Node *target, const Box *box) {
    const Node *nodes = router->graph->nodes;
    const Node *node = &nodes[current->node];
    for (int i = 0; i < node->edge_count; i++) {
        int index = node->edges[i];
        const Node *next = &nodes[index];
        if (next->x < box->left || next->x > box->right || next->y < box->bottom ||
            next->y > box->top)
            continue;
        if (next->kind == INPUT_PIN && (next->x != target->x || next->y != target->y))
            continue;
        reach(router, index, current->node, current->cost + node_cost(router, index), target);
    }
    router->expansions++;
}

static void add_segment(Router *router, int net, int node, int parent) {
    Segment *segment = checked_malloc(sizeof *segment);
    segment->node = node;
    segment->parent = parent;
    segment->next = router->trees[net];
    router->trees[net] = segment;
    router->graph->nodes[node].occupancy++;
}

static void rip_up(Router *router, int net) {
    while (router->trees[net] != NULL) {
        Segment *segment = router->trees[net];
        router->trees[net] = segment->next;
        router->graph->nodes[segment->node].occupancy--;
        free(segment);
    }
}

/* Grows a net's tree to one more sink, by a search that starts from all of the tree at once. */
static void connect_sink(Router *router, int net, int sink, const Box *box) {
    const Node *nodes = router->graph->nodes, *target = &nodes[sink];
    for (const Segment *segment = router->trees[net]; segment != NULL; segment = segment->next)
        if (nodes[segment->node].kind != SINK && nodes[segment->node].kind != INPUT_PIN)
            reach(router, segment->node, NONE, 0.0f, target);

    for (;;) {
        Candidate current;
        if (!heap_pop(&router->heap, &current))
            fatal("net %d has no path to (%d, %d)", net, target->x, target->y);
        if (current.node == sink)
            break;
        if (current.cost == router->states[current.node].cost)
            expand(router, &current, target, box);
    }

    for (int node = sink; router->states[node].from != NONE; node = router->states[node].from)
        add_segment(router, net, node, router->states[node].from);

    heap_clear(&router->heap);
    while (router->reached_count > 0)
        router->states[router->reached[--router->reached_count]].cost = UNREACHED;
}

static void route_net(Router *router, int index) {
    const Net *net = &router->circuit->nets[index];
    Box box = net_bounds(router->circuit, net);
    box.left -= BOX_MARGIN;
    box.right += BOX_MARGIN;
    box.bottom -= BOX_MARGIN;
    box.top += BOX_MARGIN;

    rip_up(router, index);
    for (int i = 0; i < net->terminal_count; i++) {
        const Block *block = &router->circuit->blocks[net->terminals[i]];
        if (i == 0)
            add_segment(router, index, output_node(router->graph, block->x, block->y), NONE);
        else
            connect_sink(router, index, sink_node(router->graph, block->x, block->y), &box);
    }
}

static bool needs_routing(const Router *router, int net) {
    for (const Segment *segment = router->trees[net]; segment != NULL; segment = segment->next) {
        const Node *node = &router->graph->nodes[segment->node];
        if (node->occupancy > node->capacity)
            return true;
    }
    return router->trees[net] == NULL;
}

/* Raises the price of every overused node for good, and returns their number. */
static int record_congestion(Router *router) {
    int overused = 0;
    for (int index = 0; index < router->graph->node_count; index++) {
        const Node *node = &router->graph->nodes[index];
        if (node->occupancy > node->capacity) {
            router->states[index].history += HISTORY_WEIGHT * (node->occupancy - node->capacity);
            overused++;
        }
    }
    return overused;
}

static bool has_edge(const Node *node, int target) {
    for (int i = 0; i < node->edge_count; i++)
        if (node->edges[i] == target)
            return true;
    return false;
}

/* Checks that a net's tree uses real switches and has all its sinks. Returns its length in wires.
 */
static int check_tree(const Router *router, int net) {
    const Node *nodes = router->graph->nodes;
    int wires = 0, sinks = 0;
    for (const Segment *segment = router->trees[net]; segment != NULL; segment = segment->next) {
        if (segment->parent != NONE && !has_edge(&nodes[segment->parent], segment->node))
            fatal("net %d uses a switch that does not exist", net);
        NodeKind kind = nodes[segment->node].kind;
        if (kind == SINK)
            sinks++;
        else if (kind == WIRE_X || kind == WIRE_Y)
            wires++;
    }
    if (sinks != router->circuit->nets[net].terminal_count - 1)
        fatal("net %d misses a terminal", net);
    return wires;
}

/* Returns the number of passes it took to give every node to one net. */
static int negotiate(Router *router) {
    router->sharing_penalty = FIRST_SHARING_PENALTY;
    for (int pass = 1; pass <= MAX_PASSES; pass++) {
        for (int net = 0; net < router->circuit->net_count; net++)
            if (needs_routing(router, net))
                route_net(router, net);
        if (record_congestion(router) == 0)
            return pass;
        router->sharing_penalty *= PENALTY_GROWTH;
    }
    fatal("the circuit does not fit in %d tracks", router->graph->tracks);
    return 0;
}

uint64_t route(const Circuit *circuit, Graph *graph, uint64_t digest) {
    Router router = {.circuit = circuit, .graph = graph};
    router.trees = checked_calloc(circuit->net_count, sizeof *router.trees);
    router.reached = checked_malloc(graph->node_count * sizeof *router.reached);
    router.states = checked_malloc(graph->node_count * sizeof *router.states);
    for (int index = 0; index < graph->node_count; index++)
        router.states[index] = (NodeState){UNREACHED, NONE, 1.0f};

    int passes = negotiate(&router), wires = 0;
    for (int net = 0; net < circuit->net_count; net++) {
        wires += check_tree(&router, net);
        for (const Segment *segment = router.trees[net]; segment != NULL; segment = segment->next)
            digest = digest_word(digest, segment->node);
        rip_up(&router, net);
    }
    printf("routed in %d passes: %d wires, %ld nodes expanded\n", passes, wires, router.expansions);

    heap_release(&router.heap);
    free(router.trees);
    free(router.reached);
    free(router.states);
    return digest;
}
