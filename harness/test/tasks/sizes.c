/* Independent tasks of known sizes. A step of `spin` takes about three cycles. */
#include <stdio.h>
#include <stdlib.h>

#define CASE static __attribute__((noinline))

static __attribute__((noinline)) unsigned long spin(unsigned long value, int steps) {
    for (; steps > 0; steps--)
        value = (value ^ value >> 7) + steps;
    return value;
}

CASE long four_small(long x) {
    return spin(x, 330) ^ spin(x + 1, 330) ^ spin(x + 2, 330) ^ spin(x + 3, 330);
}

CASE long two_large(long x) { return spin(x, 20000) ^ spin(x + 1, 20000); }

CASE long lopsided(long x) { return spin(x, 20000) ^ spin(x + 1, 20); }

CASE long one_large_three_thirds(long x) {
    return spin(x, 21000) ^ spin(x + 1, 7000) ^ spin(x + 2, 7000) ^ spin(x + 3, 7000);
}

CASE long symbolic(unsigned long x, int n) {
    unsigned long y = x + 1;
    for (int i = 0; i < n; i++)
        x = (x ^ x >> 7) + i;
    for (int i = 0; i < n; i++)
        y = (y ^ y >> 5) + i;
    return x ^ y;
}

CASE long never_large(unsigned long x, int n) {
    unsigned long y = x + 2;
    for (int i = 0; i < n; i++)
        x = (x ^ x >> 3) + i;
    for (int i = 0; i < n; i++)
        y = (y ^ y >> 9) + i;
    return x + y;
}

CASE int halve(int n) { return n < 2 ? (int)spin(n, 50) & 7 : halve(n / 2) ^ 3 * halve(n - n / 2); }

CASE long churn(int blocks) {
    long sum = 0;
    for (; blocks > 0; blocks--) {
        long *block = calloc(blocks % 8 + 1, sizeof *block);
        sum += block[blocks % 8] + blocks;
        free(block);
    }
    return sum;
}

CASE long allocating(int n) { return churn(n) - churn(n + 1); }

static volatile int port;

/* The trip counts are in terms of values that one fork makes, and that nothing outside it reads. */
CASE long sized_by_tasks(unsigned long x) {
    unsigned long y = x + 3;
    long n = (int)(spin(x, 20000) & 7) + 20000, m = (int)(spin(y, 20000) & 7) + 20000;
    port = 1;
    for (long i = 0; i < n; i++)
        x = (x ^ x >> 7) + i;
    for (long i = 0; i < m; i++)
        y = (y ^ y >> 5) + i;
    return x ^ y;
}

static volatile int few = 10, many = 30000;

int main(void) {
    long x = four_small(few);
    for (int round = 0; round < few / 2; round++)
        x = one_large_three_thirds(lopsided(two_large(x)));
    printf("%ld %ld %d\n", symbolic(x, few), symbolic(x, many), halve(40 * few));
    printf("%ld\n", allocating(150 * few));
    printf("%ld\n", never_large(x, 200 * few));
    printf("%ld\n", sized_by_tasks(x));
    printf("%ld\n", churn(900 * few));
}
