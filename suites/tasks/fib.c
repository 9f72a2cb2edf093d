/* Fibonacci numbers by their definition: two calls, and almost no work between them. */
#include <stdio.h>
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

/* The next one does not fit in an int. */
#define MAX_N 46

static int fib(int n) {
    if (n < 2)
        return n;
    return fib(n - 1) + fib(n - 2);
}

int main(int argc, char **argv) {
    int n = argc == 2 ? atoi(argv[1]) : 0;
    if (n < 1 || n > MAX_N) {
        fprintf(stderr, "arguments: N, from 1 to %d\n", MAX_N);
        return 2;
    }

#pragma scop
    int result = fib(n);
#pragma endscop

    report_ints("fib", &result, 1);
    return 0;
}
