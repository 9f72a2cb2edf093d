/*
 * Indicators of a series of quotes in whole cents, for one share after another. Each looks back or
 * ahead by its own number of days, so no two of the loops have the same trip count.
 */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

#define WEEK 5

enum { TURNOVER, MOVEMENT, REVERSALS, MARGIN, GOOD_WEEKS, INDICATORS };

static void analyse(int days, const int *price, const int *traded, int *indicator) {
#pragma scop
    int turnover = 0;
    for (int day = 0; day < days; day++)
        turnover += traded[day];

    int movement = 0;
    for (int day = 1; day < days; day++)
        movement += abs(price[day] - price[day - 1]);

    int reversals = 0;
    for (int day = 1; day < days - 1; day++)
        reversals += (price[day] > price[day - 1]) != (price[day + 1] > price[day]);

    int margin = price[0] / 400;
    indicator[MARGIN] = margin;
    int good_weeks = 0;
    for (int day = WEEK; day < days; day++)
        good_weeks += price[day] > price[day - WEEK] + margin;

    indicator[TURNOVER] = turnover;
    indicator[MOVEMENT] = movement;
    indicator[REVERSALS] = reversals;
    indicator[GOOD_WEEKS] = good_weeks;
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "SHARES DAYS", sizes);
    int shares = sizes[0], days = sizes[1];

    int *price = allocate(days, sizeof *price);
    int *traded = allocate(days, sizeof *traded);
    int *indicators = allocate(shares * INDICATORS, sizeof *indicators);
    for (int share = 0; share < shares; share++) {
        int quote = 5000 + random_below(20000);
        for (int day = 0; day < days; day++) {
            int change = random_below(101) - 50;
            quote += change;
            price[day] = quote;
            traded[day] = 100 + 20 * abs(change);
        }
        analyse(days, price, traded, &indicators[share * INDICATORS]);
    }

    report_ints("indicators", indicators, shares * INDICATORS);
    free(price);
    free(traded);
    free(indicators);
    return 0;
}
