/* Each case is a loop with one load and one store, whose pointers only its callers can explain. */
#include <stdio.h>

#define CASE static __attribute__((noinline))

/* One function for each case, since an access's footprint covers all of its callers. */
#define AXPY(name)                                                                                 \
    CASE void name(int *d, int *s, int n) {                                                        \
        for (int i = 0; i < n; i++)                                                                \
            d[i] = 2 * s[i] + 1;                                                                   \
    }

struct record {
    int left[4], right[4];
};

union word {
    int whole;
    short halves[2];
};

static int a[40], b[40], v[40], idx[20], m[10][16], big[300], *chosen;
static struct record records[10];
static union word words[20];
static volatile int ten = 10;

AXPY(distinct_arrays)
AXPY(halves)
AXPY(global_pointer)
AXPY(shifted_by_one)
AXPY(halves_that_touch)
AXPY(halves_of_unknown_length)
AXPY(pointer_set_in_a_call)

CASE void even_and_odd(int *d, int *s, int n) {
    for (int i = 0; i < n; i += 2)
        d[i] = s[i] + 1;
}

CASE void computed_half(int *p, int n) {
    for (int i = 0; i < n / 2; i++)
        p[n / 2 + i] = p[i] + 1;
}

CASE void stepped_halves(int *d, int *s, int n) {
    for (int *end = s + n; s != end;)
        *d++ = *s++ + 1;
}

CASE void falling_halves(int *d, int *s, int n) {
    for (int i = n - 1; i >= 0; i--)
        d[i] = s[i] + 1;
}

CASE void tested_at_the_bottom(int *d, int *s, int n) {
    int i = 0;
    do
        d[i] = s[i] + 1;
    while (i++ < n);
}

CASE void array_fields(struct record *d, struct record *s, int n, int width) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < width; j++)
            d[i].left[j] = s[i].right[j] + 1;
}

#define COLUMNS(name)                                                                              \
    CASE void name(int *d, int *s, int rows, int columns, int length) {                            \
        for (int i = 0; i < rows; i++)                                                             \
            for (int j = 0; j < columns; j++)                                                      \
                d[i * length + j] = s[i * length + j] + 1;                                         \
    }

COLUMNS(column_blocks)
COLUMNS(blocks_that_wrap)

CASE void union_members(union word *d, union word *s, int n) {
    for (int i = 0; i < n; i++)
        d[i].halves[1] = s[i].whole % 100 + 1;
}

/* Offsets taken modulo a field limit of 1024 would move the load away from the stores. */
CASE void across_the_field_limit(int *d, int *s, int n) {
    for (int i = 0; i < n; i++)
        d[i] = *s + 1;
}

CASE void indirect(int *d, int *s, int n) {
    for (int i = 0; i < n; i++)
        d[idx[i]] = s[i] + 1;
}

CASE void choose(int *p) {
    chosen = p;
}

static unsigned digest;

CASE void absorb(const void *data, int size) {
    for (int i = 0; i < size; i++)
        digest = digest * 31 + ((const unsigned char *)data)[i];
}

int main(void) {
    int n = ten;
    for (int i = 0; i < 40; i++)
        a[i] = i, b[i] = 3 * i, v[i] = i % 7, idx[i / 2] = i * 7 % 40;
    distinct_arrays(a, b, 2 * n);
    even_and_odd(v, v + 1, 4 * n);
    halves(v, v + 20, 20);
    computed_half(v, 40);
    stepped_halves(v + 20, v, 20);
    falling_halves(v + 20, v, 20);
    array_fields(records, records, n, 4);
    column_blocks(m[0], m[0] + 8, n, 8, 16);
    chosen = a;
    absorb(chosen, 4);
    chosen = b;
    a[0] = n;
    global_pointer(chosen, a, 2 * n);

    shifted_by_one(v + 1, v, 12);
    halves_that_touch(v + 19, v, 20);
    halves_of_unknown_length(v + 20, v, 2 * n);
    tested_at_the_bottom(v + 19, v, 19);
    blocks_that_wrap(m[0], m[0] + 9, n - 1, 8, 16);
    union_members(words, words, 20);
    across_the_field_limit(big + 255, big + 256, 12);
    indirect(v, v + 20, 20);
    chosen = b;
    choose(a);
    pointer_set_in_a_call(chosen, a, 2 * n);

    absorb(a, sizeof a), absorb(b, sizeof b), absorb(v, sizeof v), absorb(m, sizeof m);
    absorb(records, sizeof records), absorb(words, sizeof words), absorb(big, sizeof big);
    printf("%u\n", digest);
    return 0;
}
