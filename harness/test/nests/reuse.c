/* Pairs of loops that use the same scratch space. */
#include "grids.h"

CASE double scratch_scalar(int n, int m) {
    for (int i = 0; i < n; i++) {
        last = v[i] + m;
        v[i] = last * last;
    }
    for (int i = 0; i < n; i++) {
        last = v[i] - 1;
        w[i] = last * last;
    }
    return 0;
}

CASE double scratch_row(int n, int m) {
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < m; k++)
            row[k] = p[i][k] + 1;
        for (int k = 0; k < m; k++)
            v[i] += row[m - 1 - k];
    }
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < m; k++)
            row[k] = q[i][k] + 1;
        for (int k = 0; k < m; k++)
            w[i] += row[m - 1 - k];
    }
    return 0;
}

CASE double scratch_tile(int n, int m) {
    double tile[3][4];
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < 3; k++)
            for (int l = 0; l < 4; l++)
                tile[k][l] = p[i][k] + l;
        v[i] = tile[2][3] + tile[0][1];
    }
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < 2; k++)
            for (int l = 0; l < 4; l++)
                tile[k][l] = q[i][l] - k;
        w[i] = tile[1][m & 3];
    }
    return 0;
}

CASE double first_is_longer(int n, int m) {
    for (int i = 0; i < n + 1; i++) {
        for (int k = 0; k < 4; k++)
            row[k] = p[i][k] + 1;
        for (int k = 0; k < 4; k++)
            v[i] += row[4 - 1 - k];
    }
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < 4; k++)
            row[k] = q[i][k] + 1;
        for (int k = 0; k < 4; k++)
            w[i] += row[4 - 1 - k];
    }
    return 0;
}

CASE double reads_past_its_own(int n, int m) {
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < 5; k++)
            row[k] = p[i][k] + 1;
        for (int k = 0; k < 5; k++)
            v[i] += row[5 - 1 - k];
    }
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < 4; k++)
            row[k] = q[i][k] + 1;
        for (int k = 0; k < 5; k++)
            w[i] += row[5 - 1 - k];
    }
    return 0;
}

/* The element that one store leaves is overwritten before the second loop reads it. */
CASE double two_stores_to_one_array(int n, int m) {
    for (int i = 0; i < n; i++) {
        row[i + 1] = v[i] + m;
        row[i] = w[i];
    }
    for (int i = 0; i < n; i++) {
        v[i] = row[i];
    }
    return 0;
}

CASE double written_sometimes(int n, int m) {
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < 4; k++)
            row[k] = p[i][k] + 1;
        for (int k = 0; k < 4; k++)
            v[i] += row[4 - 1 - k];
    }
    for (int i = 0; i < n; i++) {
        if (i == 0)
            row[0] = m;
        w[i] = 1;
    }
    return 0;
}

int main(void) {
    TRY(scratch_scalar);
    TRY(scratch_row);
    TRY(scratch_tile);
    TRY(first_is_longer);
    TRY(reads_past_its_own);
    TRY(two_stores_to_one_array);
    TRY(written_sometimes);
    return 0;
}
