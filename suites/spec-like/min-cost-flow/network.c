/* Turns a timetable into a flow network, with an arc for each way to get a bus to a trip. */
#include "network.h"

/* A second of waiting costs 1. */
enum { BUS_COST = 20000, DRIVING_COST = 4 };

static void add_arc(Arc *arc, Node *tail, Node *head, Cost fixed_cost, int empty_time,
                    int idle_time) {
    arc->cost = fixed_cost + DRIVING_COST * empty_time + idle_time;
    arc->tail = tail;
    arc->head = head;
    arc->state = DORMANT;
    arc->empty_time = empty_time;
    arc->idle_time = idle_time;
    arc->flow = 0;
    arc->next_out = tail->first_out;
    tail->first_out = arc;
    arc->next_in = head->first_in;
    head->first_in = arc;
}

static const Trip *first_trip_after(const Timetable *timetable, int time) {
    int low = 0, high = timetable->trip_count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (timetable->trips[middle].departure < time)
            low = middle + 1;
        else
            high = middle;
    }
    return &timetable->trips[low];
}

/* Links a trip's end to the first trips that its bus could reach. Returns the next free arc. */
static Arc *link_trip(Network *network, const Timetable *timetable, Node *end, Arc *arc,
                      int links) {
    int arrival = end->trip->arrival;
    const int *driving_time = timetable->driving_time[end->trip->to];
    const Trip *next = first_trip_after(timetable, arrival);
    const Trip *last = timetable->trips + timetable->trip_count;
    Node *start = &network->nodes[1 + 2 * (next - timetable->trips)];

    for (const Arc *limit = arc + links; next < last && arc < limit; next++, start += 2) {
        int empty_time = driving_time[next->from];
        int wait = next->departure - arrival - empty_time;
        if (wait >= 0)
            add_arc(arc++, end, start, 0, empty_time, wait);
    }
    return arc;
}

void build_network(Network *network, const Timetable *timetable, int links_per_trip) {
    int trip_count = timetable->trip_count;
    network->node_count = 1 + 2 * trip_count;
    network->nodes = checked_calloc(network->node_count, sizeof(Node));
    network->arcs = checked_malloc((size_t)trip_count * (links_per_trip + 2) * sizeof(Arc));

    Node *depot = network->nodes;
    Arc *arc = network->arcs;
    for (int i = 0; i < trip_count; i++) {
        const Trip *trip = &timetable->trips[i];
        Node *start = &network->nodes[1 + 2 * i], *end = start + 1;
        start->trip = end->trip = trip;
        start->supply = -1;
        end->supply = 1;
        add_arc(arc++, depot, start, BUS_COST, timetable->driving_time[DEPOT_STOP][trip->from], 0);
        add_arc(arc++, end, depot, 0, timetable->driving_time[trip->to][DEPOT_STOP], 0);
        arc = link_trip(network, timetable, end, arc, links_per_trip);
    }
    network->arc_count = (int)(arc - network->arcs);
}
