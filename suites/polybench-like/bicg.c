/*
 * The two products in a step of the biconjugate gradient method: q = A p and s = A' r, where A is
 * m by n.
 */
#include <stdlib.h>

#include "common/kernel.h"

static void bicg(int m, int n, const double *a, const double *p, const double *r, double *q,
                 double *s) {
#pragma scop
    for (int i = 0; i < m; i++) {
        q[i] = 0.0;
        for (int j = 0; j < n; j++)
            q[i] += a[i * n + j] * p[j];
    }

    for (int j = 0; j < n; j++)
        s[j] = 0.0;

    for (int i = 0; i < m; i++)
        for (int j = 0; j < n; j++)
            s[j] += a[i * n + j] * r[i];
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "M N", sizes);
    int m = sizes[0], n = sizes[1];

    double *a = allocate(m * n, sizeof *a);
    double *p = allocate(n, sizeof *p);
    double *r = allocate(m, sizeof *r);
    double *q = allocate(m, sizeof *q);
    double *s = allocate(n, sizeof *s);
    fill_random(a, m * n, -1.0, 1.0);
    fill_random(p, n, -1.0, 1.0);
    fill_random(r, m, -1.0, 1.0);

    bicg(m, n, a, p, r, q, s);

    report_doubles("q", q, m);
    report_doubles("s", s, n);
    free(a);
    free(p);
    free(r);
    free(q);
    free(s);
    return 0;
}
