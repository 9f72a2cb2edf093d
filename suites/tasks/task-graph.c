/* Rounds of one of the random graphs of tasks in graphs.h, which the macro GRAPH chooses. */
#include "../polybench-like/common/kernel.h"

#ifndef GRAPH
#define GRAPH 1
#endif
#include "graphs.h"

int main(int argc, char **argv) {
    int kilocycles;
    read_arguments(argc, argv, "KILOCYCLES", &kilocycles);
    int rounds = rounds_in(kilocycles, TASKS);
    uint64_t x = random_below(1000000);

#pragma scop
    for (int round = 0; round < rounds; round++)
        x = graph(x);
#pragma endscop

    int result = (int)(x >> 33);
    report_ints("result", &result, 1);
    return 0;
}
