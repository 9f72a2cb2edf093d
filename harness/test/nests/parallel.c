/* Loops that may run in parallel, and Trifunovic's cases that may not. */
#include "cases.h"

#define SIDE 12

static int p[SIDE][SIDE], q[SIDE][SIDE], r[SIDE][SIDE], scratch[SIDE], temporary;

static int side(int n) {
    return n < SIDE ? n : SIDE;
}

static __attribute__((noinline)) long product(void) {
    long total = 0;
    for (int i = 0; i < SIDE * SIDE; i++) {
        int row = i / SIDE, column = i % SIDE;
        total = (total * 3 + r[row][column]) % 1000003;
        p[row][column] = i % 5, q[row][column] = i % 7;
    }
    return total;
}

CASE long private_sum(int n) {
    for (int i = 0; i < side(n); i++)
        for (int j = 0; j < side(n); j++) {
            int s = 0;
            for (int e = 0; e < SIDE; e++)
                s += p[i][e] * q[e][j];
            r[i][j] = s;
        }
    return product();
}

CASE long sum_in_memory(int n) {
    for (int i = 0; i < side(n); i++)
        for (int j = 0; j < side(n); j++) {
            r[i][j] = 0;
            for (int e = 0; e < SIDE; e++)
                r[i][j] += p[i][e] * q[e][j];
        }
    return product();
}

CASE long reductions(int n) {
    int sum = 5, most = 3, bits = 0, i;
    unsigned product = 1;
    for (i = n - 1; i >= 0; i -= 2) {
        sum -= x[i];
        product *= 2 * y[i] + 1;
        if (z[i])
            bits ^= i;
        if (y[i] > most)
            most = y[i];
    }
    return sum + 100 * most + 7 * bits + product % 1000 + i;
}

CASE long last_value(int n) {
    for (int i = 0; i < n; i++) {
        temporary = x[i] + i;
        y[i] = temporary * temporary;
    }
    return temporary;
}

CASE long local_array(int n) {
    int t[SIZE];
    for (int i = 0; i < n; i++)
        t[i] = x[i] * n;
    return n > 0 ? t[n / 2] : 0;
}

CASE void through_pointers(int n, int *to, const int *from) {
    for (int i = 0; i < n; i++)
        to[i] = from[i] + 1;
}

CASE long overlapping_pointers(int n) {
    through_pointers(n, x + 1, x);
    through_pointers(n, y, y + 1);
    through_pointers(n, z, x);
    return 0;
}

CASE long reads_behind(int n) {
    for (int i = 1; i < n; i++)
        x[i] = x[i - 1] + y[i];
    return 0;
}

CASE long reads_ahead(int n) {
    for (int i = 0; i < n; i++)
        x[i] = x[i + 1];
    return 0;
}

CASE long scratch_array(int n) {
    for (int i = 0; i < side(n); i++) {
        for (int j = 0; j < SIDE; j++)
            scratch[j] = p[i][j] + i;
        for (int j = 0; j < SIDE; j++)
            r[i][j] = scratch[SIDE - 1 - j];
    }
    return product();
}

CASE long histogram(int n) {
    for (int i = 0; i < n; i++)
        y[x[i]]++;
    return 0;
}

CASE long prints(int n) {
    for (int i = 0; i < n; i += 50)
        putchar('a' + i / 50);
    return 0;
}

CASE long floating_sum(int n) {
    float sum = 0;
    for (int i = 0; i < n; i++)
        sum += 0.1f * x[i];
    return sum * 100000;
}

CASE long running_sum(int n) {
    int sum = 0;
    for (int i = 0; i < n; i++)
        y[i] = sum += x[i];
    return 0;
}

CASE long place_of_the_greatest(int n) {
    int most = 0, where = 0;
    for (int i = 0; i < n; i++)
        if (x[i] > most)
            most = x[i], where = i;
    return where;
}

CASE long search(int n) {
    for (int i = 0; i < n; i++) {
        if (x[i] == 9)
            break;
        y[i] = 0;
    }
    return 0;
}

int main(void) {
    TRY(private_sum);
    TRY(sum_in_memory);
    TRY(reductions);
    TRY(last_value);
    TRY(local_array);
    TRY(overlapping_pointers);
    TRY(reads_behind);
    TRY(reads_ahead);
    TRY(scratch_array);
    TRY(histogram);
    TRY(prints);
    TRY(floating_sum);
    TRY(running_sum);
    TRY(place_of_the_greatest);
    TRY(search);
    return 0;
}
