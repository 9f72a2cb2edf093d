/*
 * A change of basis along the last axis of an l by m by n tensor, in place:
 * A(i, j, k) becomes the sum over s of A(i, j, s) C(s, k), where C is n by n.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void doitgen(int l, int m, int n, double *a, const double *c, double *fibre) {
#pragma scop
    for (int i = 0; i < l; i++)
        for (int j = 0; j < m; j++) {
            for (int k = 0; k < n; k++) {
                fibre[k] = 0.0;
                for (int s = 0; s < n; s++)
                    fibre[k] += a[(i * m + j) * n + s] * c[s * n + k];
            }
            for (int k = 0; k < n; k++)
                a[(i * m + j) * n + k] = fibre[k];
        }
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[3];
    read_arguments(argc, argv, "L M N", sizes);
    int l = sizes[0], m = sizes[1], n = sizes[2];

    double *a = allocate(volume(l, m, n), sizeof *a);
    double *c = allocate(n * n, sizeof *c);
    double *fibre = allocate(n, sizeof *fibre);
    fill_random(a, l * m * n, -1.0, 1.0);
    fill_random(c, n * n, -1.0, 1.0);

    doitgen(l, m, n, a, c, fibre);

    report_doubles("A", a, l * m * n);
    free(a);
    free(c);
    free(fibre);
    return 0;
}
