/*
 * Finds the cheapest way for a fleet of buses to run a made-up timetable, as a minimum-cost flow.
 *
 * Arguments: SEED TRIPS STOPS LINKS. After a trip, a bus may go back to the depot or on to any of
 * the first LINKS trips that it can reach in time.
 */
#include <stdio.h>
#include <stdlib.h>

#include "network.h"

int main(int argc, char **argv) {
    if (argc != 5)
        fatal("arguments: SEED TRIPS STOPS LINKS");
    Random random = random_from_seed(parse_argument(argv[1], "SEED", 0, MAX_SEED));
    int trip_count = parse_argument(argv[2], "TRIPS", 1, 100000);
    int stop_count = parse_argument(argv[3], "STOPS", 2, MAX_STOPS);
    int links = parse_argument(argv[4], "LINKS", 1, 1000);

    Timetable timetable;
    Network network;
    invent_timetable(&timetable, &random, trip_count, stop_count);
    build_network(&network, &timetable, links);
    printf("%d trips: %d nodes, %d arcs\n", trip_count, network.node_count, network.arc_count);

    Effort effort = minimise_cost(&network);
    printf("%d rounds activated %d arcs; %d pivots, %d of them degenerate\n", effort.rounds,
           effort.activated, effort.pivots, effort.degenerate_pivots);

    Cost cost = prove_optimal(&network);
    Roster roster = read_roster(&network, &timetable);
    printf("least cost %lld: %d buses, up to %d trips each\n", (long long)cost, roster.buses,
           roster.longest_duty);
    printf("%d minutes driven empty, %d spent waiting\n", (int)(roster.empty_time / 60),
           (int)(roster.idle_time / 60));
    print_digest(digest_word(digest_word(roster.digest, cost), effort.pivots));

    free(network.nodes);
    free(network.arcs);
    free(timetable.trips);
    return 0;
}
