/* Loops over pointers that may overlap, each run at every small distance between them. */
#include <stdio.h>

#define CASE static __attribute__((noinline))
#define SIZE 192
#define MIDDLE 64

typedef void Kernel(int *, int *, int *, int);

static int pool[SIZE], scratch[SIZE], order[16] = {3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3};
static unsigned digest;

CASE void pipeline(int *a, int *b, int *c, int n) {
    for (int i = 0; i < n; i++)
        b[i] = a[i] + 1;
    for (int i = 0; i < n; i++)
        c[i] = b[i] ^ a[i];
}

CASE void stencil(int *a, int *b, int *c, int n) {
    for (int i = 0; i < n; i++)
        b[i] = a[i] + 3;
    for (int i = 1; i < n - 1; i++)
        c[i] = (b[i - 1] - b[i + 1]) & 1023;
}

CASE void downwards(int *a, int *b, int *c, int n) {
    for (int i = n - 1; i >= 0; i--)
        b[i] = a[-i] + i;
    for (int *p = c + n, *q = b + n; p > c;)
        *--p = *--q + 5;
}

CASE void by_threes(int *a, int *b, int *c, int n) {
    for (int i = 0; i < n; i += 3)
        b[i] = a[i] + 7;
    for (int i = 0; i < n; i += 3)
        ((char *)c)[4 * i + 3] = b[i] & 15;
}

CASE void signed_stride(int *a, int *b, int *c, int n) {
    int stride = n % 2 ? -2 : 1;
    for (int i = 0; i < n; i++)
        b[i * stride] = a[i] + 1;
    for (int i = 0; i < n; i++)
        c[i] = a[i * stride] + 2;
}

CASE void nests(int *a, int *b, int *c, int n) {
    int rows = n > 2 ? 3 : n;
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < n; j++)
            b[i * n + j] = a[i * n + j] + j;
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < n; j++)
            c[i * n + j] = b[i * n + j] + i;
}

CASE void triangles(int *a, int *b, int *c, int n) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++)
            b[i + j] ^= a[j] + i;
    for (int i = 0; i < n; i++)
        c[i] = a[i] + 1;
}

/* The check holds for one sweep, and the next may write what this one read. */
CASE void sweeps(int *a, int *b, int *c, int n) {
    for (int t = 0; t < 3; t++) {
        for (int i = 0; i < n; i++)
            b[i + t] = (a[i] + *c) & 1023;
        for (int i = 0; i < n; i++)
            a[i] = b[i + t] ^ t;
        int *old = a;
        a = b, b = old;
    }
}

CASE void temporary(int *a, int *b, int *c, int n) {
    for (int i = 0; i < n; i++)
        scratch[i] = a[i] + b[i];
    for (int i = 0; i < n; i++)
        c[i] = scratch[i] & 1023;
}

CASE void indirect(int *a, int *b, int *c, int n) {
    for (int i = 0; i < n; i++)
        b[order[i]] = a[i] + 1;
    for (int i = 0; i < n; i++)
        c[i] = a[i] + 2;
}

CASE void accumulate(int *a, int *b, int *c, int n) {
    for (int i = 0; i < n; i++)
        *c ^= (a[i] + b[i]) & 1023;
}

CASE void recurrence(int *a, int *b, int *c, int n) {
    for (int i = 1; i < n; i++) {
        b[i] = (b[i - 1] + a[i]) & 1023;
        c[i] = i;
    }
}

static __attribute__((noinline)) void run(Kernel *kernel, int b, int c, int n) {
    int *a = pool + MIDDLE;
    kernel(a, a + b, a + c, n);
    for (int i = -8; i < 24; i++)
        digest = digest * 31 + a[b + i] + 3u * a[c + i] + 5u * a[i];
}

/* The distances go from apart, through touching and overlapping, to the same pointer and out again. */
static __attribute__((noinline)) void try(const char *name, Kernel *kernel) {
    digest = 0;
    for (int i = 0; i < SIZE; i++)
        pool[i] = i * 37 % 101;
    for (int n = 0; n <= 4; n++) {
        int reach = n < 3 ? 2 * n : 3 * n;
        for (int distance = -reach; distance <= reach; distance++) {
            run(kernel, distance, 90, n);
            run(kernel, 90, distance, n);
            run(kernel, 45, 45 + distance, n);
        }
    }
    run(kernel, 45, 90, 12);
    run(kernel, 45, 46, 12);
    for (int i = 0; i < SIZE; i++)
        digest = digest * 31 + pool[i];
    printf("%s %u\n", name, digest);
}

#define TRY(name) try(#name, name)

int main(void) {
    TRY(pipeline);
    TRY(stencil);
    TRY(downwards);
    TRY(by_threes);
    TRY(signed_stride);
    TRY(nests);
    TRY(triangles);
    TRY(sweeps);
    TRY(temporary);
    TRY(indirect);
    TRY(accumulate);
    TRY(recurrence);
    return 0;
}
