/* Bent's cases: constant bounds, and loops that only count. */
#include "cases.h"

CASE long two_sums(int n) {
    long a = n, b = 0;
    for (int i = 0; i < 100; i++)
        a += x[i];
    for (int i = 0; i < 100; i++)
        b += y[i];
    return a * 1000 + b;
}

CASE long second_index_lives_on(int n) {
    int p, q;
    for (p = 2; p < 20; p += 5)
        x[p] = n;
    for (q = 2; q < 20; q += 5)
        y[q] = q;
    if (n == 0)
        printf("%d\n", q);
    return q;
}

CASE long finished_sum(int n) {
    int sum = n;
    for (int i = 0; i < 100; i++)
        sum += x[i];
    for (int i = 0; i < 100; i++)
        y[i] = sum;
    return 0;
}

CASE long next_element(int n) {
    for (int i = 0; i < 100; i++)
        x[i] = n + i;
    for (int i = 0; i < 100; i++)
        y[i] = x[i + 1];
    return 0;
}

CASE long overwritten_scalar(int n) {
    for (int i = 0; i < 100; i++)
        x[i] += n;
    for (int i = 0; i < 100; i++)
        n = y[i];
    return n;
}

CASE long both_print(int n) {
    for (int i = 0; i < 2; i++)
        putchar('b' + n % 2);
    for (int i = 0; i < 2; i++)
        putchar('0' + i);
    return 0;
}

CASE long limit_at_run_time(int n) {
    for (int i = 0; i < n; i++)
        x[i] = i;
    for (int i = 0; i < n; i++)
        y[i] = i;
    return 0;
}

CASE long unequal_limits(int n) {
    for (int i = 0; i < 100; i++)
        x[i] = n;
    for (int i = 0; i < 90; i++)
        y[i] = n;
    return 0;
}

CASE long own_inner_loop(int n) {
    for (int i = 0; i < 10; i++)
        for (int j = 0; j < 10; j++)
            x[10 * i + j] = n;
    return 0;
}

CASE long emptied(int n) {
    int i, product = 0;
    for (i = 3; i < n; i += 2)
        product = n * n;
    return i * 100000 + product;
}

CASE long empty_nest(int n) {
    int i, j = 0;
    for (i = n; i >= 1; i--)
        for (j = 0; j != 6; j += 2)
            ;
    return i * 100 + j;
}

CASE long never_runs(int n) {
    unsigned long i;
    for (i = n - 2ul; i < 5; i++)
        ;
    return i % 1000;
}

CASE long step_of_zero(int n) {
    if (n > 1000)
        for (int i = 0; i < 10; i += 0)
            ;
    return 0;
}

CASE long steps_over_its_bound(int n) {
    unsigned long i = 0;
    if (n > 1000)
        while (i != 7)
            i += 2;
    return i;
}

CASE long volatile_access(int n) {
    volatile int port = 0;
    for (int i = 0; i < n; i++)
        port;
    return 0;
}

int main(void) {
    TRY(two_sums);
    TRY(second_index_lives_on);
    TRY(finished_sum);
    TRY(next_element);
    TRY(overwritten_scalar);
    TRY(both_print);
    TRY(limit_at_run_time);
    TRY(unequal_limits);
    TRY(own_inner_loop);
    TRY(emptied);
    TRY(empty_nest);
    TRY(never_runs);
    TRY(step_of_zero);
    TRY(steps_over_its_bound);
    TRY(volatile_access);
    return 0;
}
