/* Pairs that need each of Blainey's enablers, and pairs that no enabler may fuse. */
#include "cases.h"

CASE long plain(int n) {
    for (int i = 0; i < n; i++)
        x[i] = i;
    for (int i = 0; i < n; i++)
        y[i] = 2 * x[i];
    return 0;
}

CASE long statement_between(int n) {
    for (int i = 0; i < n; i++)
        x[i] = i;
    k = 7;
    for (int i = 0; i < n; i++)
        y[i] = k * x[i];
    return 0;
}

CASE long unequal_counts(int n) {
    int i, j;
    for (i = 0; i < n; i++)
        x[i] = i;
    for (j = 0; j < n - 3; j++)
        y[j] = 2 * x[j];
    return i * 1000 + j;
}

CASE long both_enablers(int n) {
    for (int i = 0; i < n - 2; i++)
        x[i] = i;
    k = 7;
    for (int i = 0; i < n; i++)
        y[i] = k * x[i];
    return 0;
}

CASE long one_sinks_one_rises(int n) {
    for (int i = 0; i < n; i++)
        x[i] = i + 2;
    u = x[0];
    k = 7;
    for (int i = 0; i < n; i++)
        y[i] = k * x[i];
    return 0;
}

CASE long beside_a_fusable_pair(int n) {
    for (int i = 0; i < 50; i++)
        z[i] += i;
    for (int i = 0; i < 50; i++)
        z[i] *= 3;
    for (int i = 0; i < n; i++)
        x[i] = i + 2;
    u = x[0];
    k = 7;
    for (int i = 0; i < n; i++)
        y[i] = k * x[i];
    return 0;
}

CASE long reads_ahead(int n) {
    for (int i = 0; i < n; i++)
        x[i] = i;
    for (int i = 0; i < n; i++)
        y[i] = x[i + 1];
    return 0;
}

CASE long overwrites_behind(int n) {
    for (int i = 1; i < n; i++)
        y[i] = x[i - 1];
    for (int i = 1; i < n; i++)
        x[i] = i;
    return 0;
}

CASE long writes_ahead(int n) {
    for (int i = 0; i < n; i++)
        x[i] = i;
    for (int i = 0; i < n; i++)
        x[i + 2] = -i;
    return 0;
}

CASE long reads_behind(int n) {
    for (int i = 1; i < n; i++)
        x[i] = i;
    for (int i = 1; i < n; i++)
        y[i] = x[i - 1];
    return 0;
}

CASE long reads_reversed(int n) {
    for (int i = 0; i < n; i++)
        x[i] = i;
    for (int i = 0; i < n; i++)
        y[i] = x[n - 1 - i];
    return 0;
}

CASE long print_between(int n) {
    for (int i = 0; i < n; i++)
        x[i] = i;
    putchar('.');
    for (int i = 0; i < n; i++)
        y[i] = x[i];
    return 0;
}

CASE long chained_between(int n) {
    for (int i = 0; i < n; i++)
        x[i] = i + 2;
    k = x[0];
    for (int i = 0; i < n; i++)
        y[i] = k;
    return 0;
}

CASE long unrelated_bounds(int n) {
    int m = n / 2;
    for (int i = 0; i < n; i++)
        x[i] = i;
    for (int i = 0; i < m; i++)
        y[i] = i;
    return 0;
}

CASE long breaks(int n) {
    for (int i = 0; i < n; i++) {
        if (z[i] + i == 8)
            break;
        x[i] = i;
    }
    for (int i = 0; i < n; i++)
        y[i] = i;
    return 0;
}

CASE long conditional(int n) {
    for (int i = 0; i < n; i++)
        x[i] = i;
    if (n & 1)
        for (int i = 0; i < n; i++)
            y[i] = i;
    return 0;
}

int main(void) {
    TRY(plain);
    TRY(statement_between);
    TRY(unequal_counts);
    TRY(both_enablers);
    TRY(one_sinks_one_rises);
    TRY(beside_a_fusable_pair);
    TRY(reads_ahead);
    TRY(overwrites_behind);
    TRY(writes_ahead);
    TRY(reads_behind);
    TRY(reads_reversed);
    TRY(print_between);
    TRY(chained_between);
    TRY(unrelated_bounds);
    TRY(breaks);
    TRY(conditional);
    return 0;
}
