/* A made-up town and a day of bus trips across it. */
#include <stdlib.h>

#include "network.h"

enum { TOWN_WIDTH = 1200, HOUR = 3600, FIRST_HOUR = 5 };

/* Streets form a grid, and distances are in seconds of driving. */
static void lay_out_stops(Timetable *timetable, Random *random, int stop_count) {
    int x[MAX_STOPS], y[MAX_STOPS];
    for (int stop = 0; stop < stop_count; stop++) {
        x[stop] = random_below(random, TOWN_WIDTH);
        y[stop] = random_below(random, TOWN_WIDTH);
    }
    for (int from = 0; from < stop_count; from++)
        for (int to = 0; to < stop_count; to++)
            timetable->driving_time[from][to] = abs(x[from] - x[to]) + abs(y[from] - y[to]);
}

static void invent_trip(Trip *trip, const Timetable *timetable, Random *random, int stop_count) {
    trip->from = random_below(random, stop_count);
    trip->to = (trip->from + 1 + random_below(random, stop_count - 1)) % stop_count;
    int time_at_stops = 600 + random_below(random, 1200);
    trip->arrival = trip->departure + timetable->driving_time[trip->from][trip->to] + time_at_stops;
}

void invent_timetable(Timetable *timetable, Random *random, int trip_count, int stop_count) {
    /* The percentage of the day's trips that leave in each hour. There are two rush hours. */
    static const int traffic[] = {2, 5, 9, 8, 5, 4, 4, 5, 5, 5, 6, 8, 9, 7, 5, 4, 4, 3, 2};

    lay_out_stops(timetable, random, stop_count);
    timetable->trips = checked_malloc(trip_count * sizeof(Trip));
    timetable->trip_count = trip_count;

    int first = 0, percent = 0;
    for (int hour = 0; hour < COUNT_OF(traffic); hour++) {
        percent += traffic[hour];
        int count = trip_count * percent / 100 - first;
        for (int i = 0; i < count; i++) {
            Trip *trip = &timetable->trips[first + i];
            trip->departure = (FIRST_HOUR + hour) * HOUR + i * HOUR / count;
            invent_trip(trip, timetable, random, stop_count);
        }
        first += count;
    }
}
