/* Rounds of two equal, independent tasks. Each round needs both results of the one before. */
#include "../polybench-like/common/kernel.h"
#include "busy.h"

static uint64_t pair(uint64_t x) {
    uint64_t first = busy(x + 1, 100);
    uint64_t second = busy(x + 2, 100);
    return first + second;
}

int main(int argc, char **argv) {
    int kilocycles;
    read_arguments(argc, argv, "KILOCYCLES", &kilocycles);
    int rounds = rounds_in(kilocycles, 2);
    uint64_t x = random_below(1000000);

#pragma scop
    for (int round = 0; round < rounds; round++)
        x = pair(x);
#pragma endscop

    int result = (int)(x >> 33);
    report_ints("result", &result, 1);
    return 0;
}
