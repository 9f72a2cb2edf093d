/* What can issue together, and what the instruction set offers. */
#include "probe.h"

/* Each does `f` to that many variables. */
#define EACH6(f) f(a) f(b) f(c) f(d) f(e) f(g)
#define EACH8(f) EACH6(f) f(h) f(i)
#define ROW(f, p) f(p##0) f(p##1) f(p##2) f(p##3) f(p##4) f(p##5) f(p##6) f(p##7)
#define EACH64(f) ROW(f, a) ROW(f, b) ROW(f, c) ROW(f, d) ROW(f, e) ROW(f, g) ROW(f, h) ROW(f, i)

#define DECLARE(x) uint64_t x = next_random();
#define DECLARE_REAL(x) double x = (double)(next_random() % 8);
#define GATHER(x) result = result * 31 + (uint64_t)x;

/* The steps of the chains below. */
#define MIX(x) x = (x + k) ^ m;
#define ADD_REAL(x) x += k;
#define SHIFT(x) x = (x >> 3) ^ m;
#define EXTEND(x) x = (uint64_t)(int32_t)x + m;

/* A probe that repeats `step` on each of several variables. The rest declares its constants. */
#define CHAINS(name, each, declare, step, ...)                                                     \
    static uint64_t name(long steps, long size) {                                                  \
        __VA_ARGS__;                                                                               \
        uint64_t result = (uint64_t)size;                                                          \
        each(declare);                                                                             \
        MEASURED(REPEAT(steps, each(step)));                                                       \
        each(GATHER);                                                                              \
        return result;                                                                             \
    }

/* Six chains of simple operations, twelve operations a step. */
CHAINS(width, EACH6, DECLARE, MIX, uint64_t k = hidden(3), m = hidden(5))

/* Eight chains of floating additions, which is just enough to hide their latency. */
CHAINS(float_ports, EACH8, DECLARE_REAL, ADD_REAL, double k = hidden_real(0.5))

/* Six chains that shift and then mix. A constant shift takes a bit field, which only I0 can. */
CHAINS(bit_fields, EACH6, DECLARE, SHIFT, uint64_t m = hidden(0x9e3779b97f4a7c15u))

/* The same with sign extensions, which either I port can do. */
CHAINS(extensions, EACH6, DECLARE, EXTEND, uint64_t m = hidden(0x9e3779b97f4a7c15u))

static uint64_t load_ports(long steps, long size) {
    volatile uint64_t *word = arena(8);
#pragma scop
    REPEAT(steps, TIMES4((void)*word));
#pragma endscop
    return *word + (uint64_t)size;
}

/* Two stores a step, `size` bytes apart: in one bank of L2 if that is a multiple of 256. */
static uint64_t stores(long steps, long size) {
    volatile uint64_t *first = arena((size_t)size + 8), *second = first + size / 8;
    uint64_t k = hidden(7);
#pragma scop
    REPEAT(steps, *first = k; *second = k);
#pragma endscop
    return *first + *second;
}

/* Sixty-four values live at once, with no room for them but the registers. */
static uint64_t registers(long steps, long size) {
    uint64_t k = hidden(3), m = hidden(5), result = (uint64_t)size;
    EACH64(DECLARE);
#pragma scop
    for (long turns = steps / 20; turns > 0; turns--) {
        EACH64(MIX);
    }
#pragma endscop
    EACH64(GATHER);
    return result;
}

/* A shift by 2 and an addition, each waiting for the last. */
static uint64_t shift_and_add(long steps, long size) {
    uint64_t x = next_random(), k = hidden(3), m = hidden(5);
#pragma scop
    REPEAT(steps, x = (x * 4 + k) ^ m);
#pragma endscop
    return x + (uint64_t)size;
}

typedef struct Node {
    uint64_t value;
    struct Node *next;
} Node;

/* Follows a pointer that is not its node's first field. */
static uint64_t displacement(long steps, long size) {
    Node *node = arena(sizeof *node);
    node->value = next_random();
    node->next = node + size;
#pragma scop
    REPEAT(steps, node = node->next);
#pragma endscop
    return node->value;
}

/* A choice that no predictor can learn, with one operation on each side. */
static uint64_t two_targets(long steps, long size) {
    uint64_t x = next_random(), odd = 0, even = (uint64_t)size;
#pragma scop
    for (long turns = steps; turns > 0; turns--) {
        x = x * 6364136223846793005u + 1;
        if ((int64_t)x < 0)
            odd ^= x;
        else
            even += x;
    }
#pragma endscop
    return odd + even;
}

static APART uint64_t add_eight(uint64_t a, uint64_t b, uint64_t c, uint64_t d, uint64_t e,
                                uint64_t g, uint64_t h, uint64_t i) {
    return ((a ^ b) + (c ^ d)) ^ ((e ^ g) + (h ^ i));
}

static uint64_t arguments(long steps, long size) {
    EACH8(DECLARE);
#pragma scop
    for (long turns = steps; turns > 0; turns--)
        a += add_eight(a, b, c, d, e, g, h, i);
#pragma endscop
    return a + (uint64_t)size;
}

const Probe probes[] = {
    {"width", width},
    {"float-ports", float_ports},
    {"bit-fields", bit_fields},
    {"extensions", extensions},
    {"load-ports", load_ports},
    {"stores", stores},
    {"registers", registers},
    {"shift-and-add", shift_and_add},
    {"displacement", displacement},
    {"two-targets", two_targets},
    {"arguments", arguments},
    {NULL, NULL},
};
