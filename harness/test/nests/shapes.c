/* The forms in which real programs write loops that can be fused. */
#include "cases.h"

static int grid[SIZE][SIZE], next[SIZE][SIZE], index_i;

struct vector {
    int length;
    int *items;
};

static long checksum(int n, int cells[][SIZE]) {
    long total = 0;
    for (int i = 0; i < n * n && n > 0; i++)
        total = (total * 3 + cells[i / n][i % n]) % 1000003;
    return total;
}

CASE long while_loops(int n) {
    int *p = x, *q = y, left = n;
    while (left-- > 0)
        *p++ += 2;
    for (int i = n; i > 0; i--)
        *q++ = x[n - i];
    return left + (p - x) + (q - y);
}

CASE void between_pointers(int *begin, int *end) {
    for (int *p = begin; p < end; p++)
        *p += 4;
    for (int *p = begin; p != end; p++)
        k += *p;
}

CASE long pointer_loops(int n) {
    between_pointers(x + 1, x + 2 + n);
    return 0;
}

CASE long do_while_loops(int n) {
    int i = 0, j = 0, sum = 0;
    do
        x[i] += 3;
    while (++i < n);
    do
        sum += x[j];
    while (++j < n);
    return sum + 1000 * (j + 50) + 7 * (j - 1);
}

CASE long unsigned_counters(int n) {
    size_t size = n < 0 ? 0 : n;
    for (size_t i = 0; i < size; i++)
        x[i] = i;
    for (size_t left = size + 2, i = 0; left--; i++)
        y[i] = x[i];
    for (unsigned i = size / 2; i < (unsigned)size; i++)
        k += i;
    for (unsigned i = size / 2; i < (unsigned)size; i++)
        u ^= i;
    return 0;
}

CASE long global_index(int n) {
    for (index_i = 0; index_i < n; index_i++)
        x[index_i] = n;
    for (index_i = 0; index_i < n; index_i++)
        y[index_i] += x[index_i];
    return index_i;
}

CASE void in_a_struct(const struct vector *from, const struct vector *to) {
    for (int i = 0; i < to->length; i++)
        to->items[i] = from->items[i] + 1;
    for (int i = 0; i < to->length; i++)
        z[i] = to->items[i];
}

CASE long with_structs(int n) {
    struct vector from = {n, x}, to = {n, y};
    in_a_struct(&from, &to);
    return 0;
}

static void scale(int n, int *to, const int *from) {
    for (int i = 0; i < n; i++)
        to[i] = 3 * from[i];
}

CASE long after_inlining(int n) {
    scale(n, y, x);
    for (int i = 0; i < n; i++)
        z[i] += y[i];
    return 0;
}

CASE long loop_between(int n) {
    for (int i = 0; i < n; i++)
        x[i] = i;
    for (int i = 0; i < n / 2; i++)
        z[i] = 9;
    if (n & 2)
        u = 5;
    for (int i = 0; i < n; i++)
        y[i] = x[i] + z[i];
    return 0;
}

CASE long nests(int n) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            grid[i][j] = i ^ j;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            next[i][j] = grid[i][j] * 3;
    return checksum(n, next);
}

CASE long stencil_nests(int n) {
    for (int step = 0; step < 2; step++) {
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                next[i][j] = (grid[i - 1][j] + grid[i + 1][j] + grid[i][j + 1] + step) % 99;
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                grid[i][j] = (next[i - 1][j] + next[i + 1][j] + next[i][j - 1]) % 77;
    }
    return checksum(n, grid);
}

CASE long transposed_nests(int n) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            grid[i][j] = i - j;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            next[i][j] = grid[j][i];
    return checksum(n, next);
}

CASE void through_pointers(int n, int *a, int *b, int *c) {
    for (int i = 0; i < n; i++)
        a[i] += i;
    for (int i = 0; i < n; i++)
        c[i] = b[i] + 1;
}

CASE long overlapping_pointers(int n) {
    through_pointers(n, x, x + 1, y);
    through_pointers(n, y + 2, y, y + 1);
    through_pointers(n, x, y, z);
    return 0;
}

CASE long stencil_chain(int n) {
    double *t = malloc(SIZE * sizeof *t), *s = malloc(SIZE * sizeof *s), total = 0;
    for (int i = 0; i < n; i++)
        t[i] = x[i] * 0.5;
    for (int i = 1; i < n - 1; i++)
        s[i] = t[i - 1] + t[i] + t[i + 1];
    for (int i = 2; i < n - 2; i++)
        total += s[i - 1] * s[i + 1];
    free(t);
    free(s);
    return total;
}

static int *checked(int n) {
    int *block = malloc((n + 2) * sizeof *block);
    if (!block)
        exit(1);
    return block;
}

CASE long allocation_between(int n) {
    int *doubled = checked(n), sum = 0;
    for (int i = 0; i < n; i++)
        doubled[i] = 2 * x[i];
    int *shifted = checked(n);
    for (int i = 0; i < n; i++)
        shifted[i] = doubled[i] + y[i];
    free(doubled);
    int *squared = checked(n);
    for (int i = 0; i < n; i++)
        squared[i] = shifted[i] * shifted[i];
    free(shifted);
    for (int i = 0; i < n; i++)
        sum += squared[i];
    free(squared);
    return sum;
}

CASE long check_of_a_result(int n) {
    for (int i = 0; i < n; i++)
        x[i] = i;
    if (x[0] < 0)
        abort();
    for (int i = 0; i < n; i++)
        y[i] = i;
    return 0;
}

CASE long narrow_temporary(int n) {
    signed char bytes[SIZE];
    for (int i = n - 1; i >= 0; i--)
        bytes[i] = x[i] * 37;
    for (int i = n - 1; i >= 1; i--)
        y[i] = bytes[i] + (unsigned char)bytes[i - 1];
    return 0;
}

CASE long read_afterwards(int n) {
    int t[SIZE] = {0};
    for (int i = 0; i < n; i++)
        t[i] = x[i] + 1;
    for (int i = 0; i < n; i++)
        y[i] = t[i];
    return t[(n + 1) / 2];
}

/* Each call reads a border element that a longer call has written. */
CASE void border_of_an_earlier_call(int n) {
    static int t[SIZE];
    for (int i = 0; i < n; i++)
        t[i] = x[i] + n;
    for (int i = 0; i < n; i++)
        y[i] += t[i] + t[i + 1];
}

CASE long shrinking_calls(int n) {
    border_of_an_earlier_call(n + 20);
    border_of_an_earlier_call(n);
    return 0;
}

int main(void) {
    TRY(while_loops);
    TRY(pointer_loops);
    TRY(do_while_loops);
    TRY(unsigned_counters);
    TRY(global_index);
    TRY(with_structs);
    TRY(after_inlining);
    TRY(loop_between);
    TRY(nests);
    TRY(stencil_nests);
    TRY(transposed_nests);
    TRY(overlapping_pointers);
    TRY(stencil_chain);
    TRY(allocation_between);
    TRY(check_of_a_result);
    TRY(narrow_temporary);
    TRY(read_afterwards);
    TRY(shrinking_calls);
    return 0;
}
