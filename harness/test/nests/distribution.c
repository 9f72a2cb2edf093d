/* Loops that can be split, and loops that cannot. */
#include "grids.h"

static __attribute__((noinline)) double twice(double value) {
    return value + value;
}

CASE double independent(int n, int m) {
    for (int i = 0; i < n; i++) {
        double t = row[i] * m;
        v[i] = t + 1;
        w[i] = t - 1;
    }
    return 0;
}

CASE double second_goes_first(int n, int m) {
    for (int i = 0; i < n; i++) {
        v[i] = w[i] + m;
        w[i + 1] = row[i];
    }
    return 0;
}

CASE double cycle(int n, int m) {
    for (int i = 0; i < n; i++) {
        v[i + 1] = w[i] + m;
        w[i + 1] = v[i] * 0.5;
    }
    return 0;
}

CASE double swaps(int n, int m) {
    for (int i = 0; i < n; i++) {
        double t = v[i];
        v[i] = w[i] + m;
        w[i] = t;
    }
    return 0;
}

CASE double running_sum(int n, int m) {
    double s = 0;
    for (int i = 0; i < n; i++) {
        s += v[i];
        w[i] = s;
    }
    return s;
}

CASE double values_live_on(int n, int m) {
    int i;
    double s = m, t = -1;
    for (i = 0; i < n; i++) {
        s += v[i];
        t = row[i] + 1;
        if (t > 3)
            w[i] = t;
    }
    return s + t * 100 + i * 10000;
}

CASE double reads_ahead(int n, int m) {
    for (int i = 0; i < n; i++) {
        v[i] = v[i + 1] + m;
    }
    return 0;
}

CASE double recurrence(int n, int m) {
    for (int i = 0; i < n; i++) {
        v[i + 1] = v[i] * 0.5 + m;
        w[i] = row[i] + 1;
        p[0][i] = row[i] + 2;
    }
    return 0;
}

CASE double calls(int n, int m) {
    for (int i = 0; i < n; i++) {
        v[i] = twice(v[i]);
        w[i] = row[i] + m;
    }
    return 0;
}

CASE double prints(int n, int m) {
    for (int i = 0; i < n % 4; i++) {
        v[i] = m;
        printf("%d ", i);
    }
    return 0;
}

CASE double scratch_row(int n, int m) {
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < 4; k++)
            row[k] = p[i][k] + 1;
        for (int k = 0; k < 4; k++)
            v[i] += row[4 - 1 - k];
        for (int k = 0; k < 4; k++)
            row[k] = q[i][k] + 1;
        for (int k = 0; k < 4; k++)
            w[i] += row[4 - 1 - k];
    }
    return 0;
}

int main(void) {
    TRY(independent);
    TRY(second_goes_first);
    TRY(cycle);
    TRY(swaps);
    TRY(running_sum);
    TRY(values_live_on);
    TRY(reads_ahead);
    TRY(recurrence);
    TRY(calls);
    TRY(prints);
    TRY(scratch_row);
    return 0;
}
