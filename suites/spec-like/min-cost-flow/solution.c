/* Checks the solver's answer without trusting its tree, and reads off each bus's day. */
#include <stdlib.h>

#include "network.h"

/*
 * By duality, a flow is cheapest if it meets the supplies, no arc has a negative reduced cost, and
 * it costs what the supplies are worth at the potentials.
 */
Cost prove_optimal(const Network *network) {
    Flow *sent = checked_calloc(network->node_count, sizeof(Flow));
    Cost cost = 0, worth = 0;
    for (const Arc *arc = network->arcs; arc < network->arcs + network->arc_count; arc++) {
        if (reduced_cost(arc) < 0)
            fatal("arc %d would lower the cost", (int)(arc - network->arcs));
        if (arc->flow == 0)
            continue;
        if (arc->flow < 0)
            fatal("arc %d carries flow backwards", (int)(arc - network->arcs));
        sent[arc->tail - network->nodes] += arc->flow;
        sent[arc->head - network->nodes] -= arc->flow;
        cost += arc->flow * arc->cost;
    }
    for (int i = 0; i < network->node_count; i++) {
        const Node *node = &network->nodes[i];
        if (sent[i] != node->supply)
            fatal("node %d does not balance", i);
        worth += node->supply * node->potential;
    }
    if (cost != worth)
        fatal("the flow costs %lld, but the bound is %lld", (long long)cost, (long long)worth);
    free(sent);
    return cost;
}

/* Only tree arcs carry flow, so the bus leaves for the node's parent or for one of its children. */
static const Arc *way_out(const Node *end) {
    if (end->tree_arc->flow > 0)
        return end->tree_arc;
    const Node *child = end->first_child;
    while (child->tree_arc->flow == 0)
        child = child->next_sibling;
    return child->tree_arc;
}

/* Follows one bus from the depot until it is back. Returns the number of trips that it runs. */
static int follow_bus(const Arc *arc, const Timetable *timetable, Roster *roster) {
    int trips = 0, stop = DEPOT_STOP, time = 0;
    for (const Trip *trip; (trip = arc->head->trip) != NULL; arc = way_out(arc->head + 1)) {
        int number = (int)(trip - timetable->trips);
        if (time + timetable->driving_time[stop][trip->from] > trip->departure)
            fatal("the bus for trip %d comes late", number);
        stop = trip->to;
        time = trip->arrival;
        trips++;
        roster->empty_time += arc->empty_time;
        roster->idle_time += arc->idle_time;
        roster->digest = digest_word(roster->digest, number);
    }
    roster->empty_time += arc->empty_time;
    return trips;
}

Roster read_roster(const Network *network, const Timetable *timetable) {
    Roster roster = {.digest = DIGEST_START};
    int covered = 0;
    for (const Arc *arc = network->nodes->first_out; arc != NULL; arc = arc->next_out)
        if (arc->flow > 0) {
            int trips = follow_bus(arc, timetable, &roster);
            covered += trips;
            roster.buses++;
            roster.longest_duty = MAX(roster.longest_duty, trips);
        }
    if (covered != timetable->trip_count)
        fatal("the buses run %d of the %d trips", covered, timetable->trip_count);
    return roster;
}
