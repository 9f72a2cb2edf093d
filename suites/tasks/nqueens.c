/*
 * Counts the ways to place N queens so that none attacks another, a row at a time. Three masks
 * hold the squares of the row that are attacked along a column and along each diagonal.
 */
#include <stdio.h>
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

/* The next count does not fit in an int. */
#define MAX_N 18

static int place(int n, int row, unsigned columns, unsigned rising, unsigned falling) {
    if (row == n)
        return 1;
    unsigned attacked = columns | rising | falling;
    int solutions = 0;
    for (int column = 0; column < n; column++) {
        unsigned queen = 1u << column;
        if (!(attacked & queen))
            solutions +=
                place(n, row + 1, columns | queen, (rising | queen) << 1, (falling | queen) >> 1);
    }
    return solutions;
}

int main(int argc, char **argv) {
    int n = argc == 2 ? atoi(argv[1]) : 0;
    if (n < 1 || n > MAX_N) {
        fprintf(stderr, "arguments: N, from 1 to %d\n", MAX_N);
        return 2;
    }

#pragma scop
    int solutions = place(n, 0, 0, 0, 0);
#pragma endscop

    report_ints("solutions", &solutions, 1);
    return 0;
}
