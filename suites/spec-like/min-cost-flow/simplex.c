/*
 * The primal network simplex method with column generation.
 *
 * Few of the arcs ever carry flow. So each round prices all of them once, activates the most
 * promising, and pivots until no active arc can lower the cost.
 */
#include <stdlib.h>

#include "network.h"

enum { GROUP_SIZE = 128, SHORTLIST_SIZE = 16, RETIRING_COST = 3000 };

/* An arc that would lower the cost, and where it stands among the active ones. */
typedef struct {
    Arc **slot;
    Cost gain;
} Candidate;

typedef struct {
    Arc **active; /* a pivot leaves the arc that quits the tree in the slot of the one that joins */
    int active_count;
    int group_count, next_group;
    Candidate shortlist[SHORTLIST_SIZE]; /* best first */
    int shortlist_count;
} Pricer;

/* These find the arc with the most negative reduced cost, or NULL. It is always a dormant one. */
static Arc *best_way_out(const Node *node) {
    Arc *best = NULL;
    Cost least = node->potential;
    for (Arc *arc = node->first_out; arc != NULL; arc = arc->next_out) {
        Cost cost = arc->cost + arc->head->potential;
        if (cost < least) {
            least = cost;
            best = arc;
        }
    }
    return best;
}

static Arc *best_way_in(const Node *node) {
    Arc *best = NULL;
    Cost least = -node->potential;
    for (Arc *arc = node->first_in; arc != NULL; arc = arc->next_in) {
        Cost cost = arc->cost - arc->tail->potential;
        if (cost < least) {
            least = cost;
            best = arc;
        }
    }
    return best;
}

/*
 * Activates each node's best arc, if it would lower the cost, and returns how many there were.
 * Neighbours tend to want the same partner, so the rounds take turns to choose from either end.
 */
static int activate_arcs(Pricer *pricer, Network *network, int round) {
    int before = pricer->active_count;
    for (Node *node = network->nodes; node < network->nodes + network->node_count; node++) {
        Arc *best = round % 2 == 0 ? best_way_in(node) : best_way_out(node);
        if (best != NULL) {
            best->state = ACTIVE;
            pricer->active[pricer->active_count++] = best;
        }
    }
    return pricer->active_count - before;
}

/* Puts back to sleep the active arcs that are far from being of use. */
static void retire_arcs(Pricer *pricer) {
    int kept = 0;
    for (int i = 0; i < pricer->active_count; i++) {
        Arc *arc = pricer->active[i];
        if (reduced_cost(arc) > RETIRING_COST)
            arc->state = DORMANT;
        else
            pricer->active[kept++] = arc;
    }
    pricer->active_count = kept;
}

static void consider(Pricer *pricer, Arc **slot, Cost gain) {
    int place = pricer->shortlist_count;
    if (place < SHORTLIST_SIZE)
        pricer->shortlist_count++;
    else if (gain <= pricer->shortlist[--place].gain)
        return;
    for (; place > 0 && pricer->shortlist[place - 1].gain < gain; place--)
        pricer->shortlist[place] = pricer->shortlist[place - 1];
    pricer->shortlist[place].slot = slot;
    pricer->shortlist[place].gain = gain;
}

/* Prices groups of active arcs until the shortlist is full. A group samples the whole day. */
static int draw_up_shortlist(Pricer *pricer) {
    pricer->shortlist_count = 0;
    for (int left = pricer->group_count; left > 0 && pricer->shortlist_count < SHORTLIST_SIZE;
         left--) {
        for (int i = pricer->next_group; i < pricer->active_count; i += pricer->group_count) {
            Cost cost = reduced_cost(pricer->active[i]);
            if (cost < 0)
                consider(pricer, &pricer->active[i], -cost);
        }
        if (++pricer->next_group == pricer->group_count)
            pricer->next_group = 0;
    }
    return pricer->shortlist_count;
}

static void exhaust_active_arcs(Pricer *pricer, Effort *effort) {
    pricer->group_count = 1 + pricer->active_count / GROUP_SIZE;
    pricer->next_group = 0;
    while (draw_up_shortlist(pricer) > 0)
        for (int i = 0; i < pricer->shortlist_count; i++) {
            Arc **slot = pricer->shortlist[i].slot;
            if (reduced_cost(*slot) >= 0)
                continue; /* an earlier pivot took its gain */
            Flow moved;
            *slot = pivot(*slot, &moved);
            effort->pivots++;
            effort->degenerate_pivots += moved == 0;
        }
}

Effort minimise_cost(Network *network) {
    Effort effort = {0};
    Pricer pricer = {0};
    pricer.active = checked_malloc(network->arc_count * sizeof(Arc *));
    plant_tree(network);
    for (int found; (found = activate_arcs(&pricer, network, effort.rounds)) > 0; effort.rounds++) {
        effort.activated += found;
        exhaust_active_arcs(&pricer, &effort);
        retire_arcs(&pricer);
    }
    free(pricer.active);
    return effort;
}
