/* A timetable, the flow network that stands for it, and the solver's spanning tree. */
#ifndef NETWORK_H
#define NETWORK_H

#include "../common/support.h"

enum { MAX_STOPS = 64, DEPOT_STOP = 0 };

/* Times are in seconds. */
typedef struct {
    int from, to;
    int departure, arrival;
} Trip;

typedef struct {
    Trip *trips; /* in order of departure */
    int trip_count;
    int driving_time[MAX_STOPS][MAX_STOPS];
} Timetable;

typedef int64_t Cost;
typedef int64_t Flow;
typedef struct Node Node;
typedef struct Arc Arc;

/* The simplex method sees only active arcs. Dormant ones wait until pricing finds a use for them.
 */
typedef enum { DORMANT, ACTIVE, IN_TREE } ArcState;

/* Arcs have no upper bound: the supplies limit the flow. */
struct Arc {
    Cost cost;
    Node *tail, *head;
    ArcState state;
    int empty_time; /* spent driving without passengers */
    int idle_time;  /* spent waiting for the next trip */
    Arc *next_out, *next_in;
    Flow flow;
};

struct Node {
    Cost potential;
    Node *parent, *first_child, *next_sibling, *previous_sibling;
    Arc *tree_arc; /* joins it to its parent */
    int points_up; /* whether that arc's head is the parent */
    int size;      /* of its subtree */
    Arc *first_out, *first_in;
    Flow supply;
    const Trip *trip;
};

/*
 * A unit of flow is a bus. Each trip has a start node that takes one and, just after it, an end
 * node that gives one. The first node is the depot, which is also the root of the tree.
 */
typedef struct {
    Node *nodes;
    Arc *arcs;
    int node_count, arc_count;
} Network;

typedef struct {
    int rounds, pivots, degenerate_pivots, activated;
} Effort;

typedef struct {
    int buses, longest_duty;
    int64_t empty_time, idle_time;
    uint64_t digest;
} Roster;

/* What a unit of flow along the arc would add to the total cost. It is 0 on the tree. */
static inline Cost reduced_cost(const Arc *arc) {
    return arc->cost - arc->tail->potential + arc->head->potential;
}

/* timetable.c */
void invent_timetable(Timetable *timetable, Random *random, int trip_count, int stop_count);

/* network.c */
void build_network(Network *network, const Timetable *timetable, int links_per_trip);

/* tree.c */
void plant_tree(Network *network);
/* Brings the arc into the tree. Returns the one that left, and sets how much flow moved. */
Arc *pivot(Arc *entering, Flow *moved);

/* simplex.c */
Effort minimise_cost(Network *network);

/* solution.c: both exit if the solution is wrong. */
Cost prove_optimal(const Network *network);
Roster read_roster(const Network *network, const Timetable *timetable);

#endif
