/*
 * Daily stock-keeping in four depots, with an array for each column of each depot's books. The
 * arrays' length is a power of two, so the entries for one item all fall in the same cache set.
 * One depot's three columns fit in a set's ways; all twelve do not.
 */
#include "../polybench-like/common/kernel.h"

#define ITEMS 8192

typedef struct {
    int held[ITEMS], received[ITEMS], shipped[ITEMS];
} Depot;

static Depot north, south, east, west;

static void close_day(void) {
#pragma scop
    for (int i = 0; i < ITEMS; i++)
        north.held[i] += north.received[i] - north.shipped[i];

    for (int i = 0; i < ITEMS; i++)
        south.held[i] += south.received[i] - south.shipped[i];

    for (int i = 0; i < ITEMS; i++)
        east.held[i] += east.received[i] - east.shipped[i];

    for (int i = 0; i < ITEMS; i++)
        west.held[i] += west.received[i] - west.shipped[i];
#pragma endscop
}

static void open_depot(Depot *depot) {
    for (int i = 0; i < ITEMS; i++) {
        int traffic = random_below(1024);
        depot->held[i] = 1000;
        depot->received[i] = traffic / 32;
        depot->shipped[i] = traffic % 32;
    }
}

int main(int argc, char **argv) {
    int sizes[1];
    read_arguments(argc, argv, "DAYS", sizes);

    open_depot(&north);
    open_depot(&south);
    open_depot(&east);
    open_depot(&west);

    for (int day = 0; day < sizes[0]; day++)
        close_day();

    report_ints("north", north.held, ITEMS);
    report_ints("south", south.held, ITEMS);
    report_ints("east", east.held, ITEMS);
    report_ints("west", west.held, ITEMS);
    return 0;
}
