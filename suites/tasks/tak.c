/* Takeuchi's function: three independent calls of very unequal size, then one that needs them. */
#include <stdio.h>
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

static int tak(int x, int y, int z) {
    if (y >= x)
        return z;
    return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y));
}

int main(int argc, char **argv) {
    if (argc != 4) {
        fprintf(stderr, "arguments: X Y Z\n");
        return 2;
    }
    int x = atoi(argv[1]), y = atoi(argv[2]), z = atoi(argv[3]);

#pragma scop
    int result = tak(x, y, z);
#pragma endscop

    report_ints("tak", &result, 1);
    return 0;
}
