/* Trifunovic's cases, and nests with code around the inner loop. */
#include "grids.h"

CASE double scalar_sum(int n, int m) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) {
            double s = 0;
            for (int k = 0; k < n; k++)
                s += p[i][k] * q[k][j];
            r[i][j] = s;
        }
    return 0;
}

CASE double sum_in_place(int n, int m) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) {
            r[i][j] = 0;
            for (int k = 0; k < n; k++)
                r[i][j] += p[i][k] * q[k][j];
        }
    return 0;
}

CASE double sum_never_reset(int n, int m) {
    double s = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) {
            for (int k = 0; k < n; k++)
                s += p[i][k] * q[k][j];
            r[i][j] = s;
        }
    return 0;
}

CASE double skewed(int n, int m) {
    for (int i = 1; i < n; i++)
        for (int j = 0; j < m; j++)
            p[i][j] = p[i - 1][j + 1] + 1;
    return 0;
}

CASE double diagonal(int n, int m) {
    for (int i = 1; i < n; i++)
        for (int j = 1; j < m; j++)
            p[i][j] = p[i - 1][j - 1] + 1;
    return 0;
}

CASE double indirect(int n, int m) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++)
            tally[order[j]] = tally[order[j]] * 3 % 101 + i;
    return 0;
}

CASE double prints(int n, int m) {
    for (int i = 0; i < n % 4; i++)
        for (int j = 0; j < m % 4; j++)
            printf("%d%d ", i, j);
    return 0;
}

CASE double triangular(int n, int m) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++)
            p[j][i] += m;
    return 0;
}

CASE double row_walk(int n, int m) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++)
            v[i] += p[i][j] * w[j];
    return 0;
}

CASE double column_walk(int n, int m) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++)
            v[i] += p[j][i] * w[j];
    return 0;
}

CASE double column_update(int n, int m) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++)
            p[j][i] += 1;
    return 0;
}

CASE double sums_its_own_column(int n, int m) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++)
            p[19][i] += p[j][i];
    return 0;
}

CASE double scaled_sum(int n, int m) {
    double total = 0;
    for (int i = 0; i < n; i++) {
        double s = v[i], factor = row[i];
        for (int j = 0; j < m; j++)
            s += p[j][i] * factor;
        v[i] = s * 0.3;
        total += s;
    }
    return total;
}

CASE double sum_without_a_home(int n, int m) {
    for (int i = 0; i < n; i++) {
        double s = 0;
        for (int j = 0; j < m; j++)
            s += p[j][i];
        v[i] = v[i] * 0.3 + s;
    }
    return 0;
}

CASE double needs_the_last_column(int n, int m) {
    for (int i = 1; i < n; i++) {
        v[i] = p[0][i - 1];
        for (int j = 0; j < m; j++)
            p[j][i] += 1;
    }
    return 0;
}

CASE double counters_live_on(int n, int m) {
    int i, j = -1;
    double t = -1;
    for (i = 0; i < n; i++)
        for (j = m; j > 0; j -= 2)
            p[j][i] = t = q[j][i] + 1;
    return i * 1000 + j * 50 + t;
}

CASE double moving_pointer(int n, int m) {
    for (int i = 0; i < n; i++) {
        const double *from = q[i];
        for (int j = 0; j < m; j++)
            p[j][i] = *from++ > 1 ? r[j][i] : i;
        v[i] = from - q[i];
    }
    return 0;
}

CASE double scratch_row(int n, int m) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) {
            for (int k = 0; k < 4; k++)
                row[k] = p[i][k] + j;
            for (int k = 0; k < 4; k++)
                r[i][j] += row[3 - k];
        }
    return 0;
}

CASE double scratch_with_a_stale_end(int n, int m) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) {
            for (int k = 0; k < 4; k++)
                r[i][j] += row[k];
            for (int k = 0; k < 4; k++)
                row[k] = p[i][k] + j;
        }
    return 0;
}

/* Which iteration writes `row` last depends on their order. */
CASE double scratch_written_sometimes(int n, int m) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++)
            if (i + j == 1)
                row[0] = i;
    return 0;
}

int main(void) {
    TRY(scalar_sum);
    TRY(sum_in_place);
    TRY(sum_never_reset);
    TRY(skewed);
    TRY(diagonal);
    TRY(indirect);
    TRY(prints);
    TRY(triangular);
    TRY(row_walk);
    TRY(column_walk);
    TRY(column_update);
    TRY(sums_its_own_column);
    TRY(scaled_sum);
    TRY(sum_without_a_home);
    TRY(needs_the_last_column);
    TRY(counters_live_on);
    TRY(moving_pointer);
    TRY(scratch_row);
    TRY(scratch_with_a_stale_end);
    TRY(scratch_written_sometimes);
    return 0;
}
