/* Chains in which each operation waits for the one before. */
#include "probe.h"

#include <math.h>
#include <string.h>

/* A probe that repeats `step` on `x`, with the constants `k` and `m`. */
#define CHAIN(name, type, first, second, step)                                                     \
    static uint64_t name(long steps, long size) {                                                  \
        type k = (type)hidden_real(first), m = (type)hidden_real(second);                          \
        type x = (type)hidden_real(1000);                                                          \
        uint64_t bits = 0;                                                                         \
        MEASURED(REPEAT(steps, x = step));                                                         \
        x += k + m;                                                                                \
        memcpy(&bits, &x, sizeof x);                                                               \
        return bits + (uint64_t)size;                                                              \
    }

CHAIN(alu, uint64_t, 3, 5, (x + k) ^ m)
CHAIN(variable_shift, uint64_t, 1, 12345, (x >> k) ^ m)
CHAIN(float_add, double, 0.25, 0, x + k)
CHAIN(float_multiply, double, 1.000001, 0, (x * k))
CHAIN(multiply, uint64_t, 12345, 77, (x * k) ^ m)
CHAIN(divide_float, float, 3, 0, k / x)
CHAIN(divide_double, double, 3, 0, k / x)
CHAIN(root_float, float, 3, 0, sqrtf(x) + k)
CHAIN(root_double, double, 3, 0, sqrt(x) + k)
CHAIN(divide_int, int32_t, 3, 1234567, (x / k) ^ m)
CHAIN(divide_long, int64_t, 3, 1234567, (x / k) ^ m)
CHAIN(remainder_long, int64_t, 1009, 1234567, (x % k) ^ m)

/* Each loaded double gives the index of the next. */
static uint64_t float_load(long steps, long size) {
    double *table = arena(sizeof *table);
    long index = size;
    *table = hidden_real(0);
#pragma scop
    REPEAT(steps, index = (long)table[index]);
#pragma endscop
    return (uint64_t)index;
}

const Probe probes[] = {
    {"alu", alu},
    {"variable-shift", variable_shift},
    {"float-add", float_add},
    {"float-multiply", float_multiply},
    {"float-load", float_load},
    {"multiply", multiply},
    {"divide-float", divide_float},
    {"divide-double", divide_double},
    {"root-float", root_float},
    {"root-double", root_double},
    {"divide-int", divide_int},
    {"divide-long", divide_long},
    {"remainder", remainder_long},
    {NULL, NULL},
};
