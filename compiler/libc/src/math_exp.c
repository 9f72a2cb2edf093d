/* Exponentials, powers and roots. */
#include "libm.h"

/* Beyond this, exp has long since overflowed or underflowed. */
#define EXP_LIMIT 1000.0

/*
 * Writes x as (64 k + j) ln(2)/64 + r with |r| < 0.0055, so that exp(x) = 2^k 2^(j/64) exp(r).
 * Returns the table's value; the rest of the product goes to *tail and k to *exponent.
 */
static inline double reduce_and_expand(double x, double x_lo, double *tail, int *exponent) {
    double n = NEAREST(x * (64 * M_LOG2E));
    double r = (x - n * EXP_STEP_1) + (x_lo - n * EXP_STEP_2), r2 = r * r;
    double series = r + r2 * ((1.0 / 2 + r * (1.0 / 6)) +
                              r2 * ((1.0 / 24 + r * (1.0 / 120)) + r2 * (1.0 / 720)));
    long steps = (long)n;
    const struct pair *entry = &__exp_table[steps & 63];
    *exponent = (int)(steps >> 6);
    *tail = entry->lo + entry->hi * series;
    return entry->hi;
}

struct pair __pair_exp(struct pair x, int *exponent) {
    double tail, head = reduce_and_expand(x.hi, x.lo, &tail, exponent), sum = head + tail;
    return (struct pair){sum, SUM_ERROR(sum, head, tail)};
}

/* exp(x + x_lo), for any x but a NaN. */
static inline double exponential(double x, double x_lo) {
    if (ABS(x) > EXP_LIMIT)
        return __range_error(x > 0 ? HUGE_VAL : 0);
    int exponent;
    double tail, head = reduce_and_expand(x, x_lo, &tail, &exponent);
    return ABS(x) < 700 ? (head + tail) * POWER_OF_TWO(exponent) : ldexp(head + tail, exponent);
}

double exp(double x) {
    if (!(ABS(x) <= DBL_MAX))
        return x < 0 ? 0 : x;
    return exponential(x, 0);
}

double exp2(double x) {
    if (!(ABS(x) < 2 * EXP_LIMIT))
        return exp(x);
    struct pair scaled = __pair_multiply(PAIR(x), PAIR_LN2);
    return exponential(scaled.hi, scaled.lo);
}

struct pair __pair_expm1(double x) {
    if (ABS(x) < 0.25) {
        /* Subtracting 1 would cancel too much, so sum the series itself. */
        double x2 = x * x;
        double even = 1.0 / 39916800 + x2 * (1.0 / 6227020800);
        double odd = 1.0 / 479001600 + x2 * (1.0 / 87178291200);
        even = 1.0 / 6 + x2 * (1.0 / 120 + x2 * (1.0 / 5040 + x2 * (1.0 / 362880 + x2 * even)));
        odd = 1.0 / 24 + x2 * (1.0 / 720 + x2 * (1.0 / 40320 + x2 * (1.0 / 3628800 + x2 * odd)));
        struct pair quadratic = __pair_product(x, x / 2);
        quadratic.lo += x2 * x * (even + x * odd);
        return __pair_add(PAIR(x), quadratic);
    }
    int exponent;
    struct pair value = __pair_exp(PAIR(x), &exponent);
    double scale = POWER_OF_TWO(exponent);
    return __pair_add((struct pair){value.hi * scale, value.lo * scale}, PAIR(-1));
}

double expm1(double x) {
    if (ABS(x) < 0x1p-54)
        return x;
    if (!(ABS(x) < 50))
        return x < 0 ? -1 : exp(x);
    return __pair_expm1(x).hi;
}

static int is_odd_integer(double y) {
    return ABS(y) < 0x1p53 && y == (double)(long)y && ((long)y & 1);
}

/* For finite x > 0 and finite y. */
static double positive_power(double x, double y) {
    struct pair logarithm = __pair_log(x);
    if (ABS(y) > 0x1p100)
        return exponential(y * logarithm.hi, 0);
    struct pair product = __pair_product(y, logarithm.hi);
    return exponential(product.hi, product.lo + y * logarithm.lo);
}

/* Every case of C's Annex F that positive_power does not cover. */
static double special_power(double x, double y) {
    if (y == 0 || x == 1)
        return 1;
    if (isunordered(x, y))
        return x + y;
    if (isinf(y))
        return x == -1 ? 1 : (ABS(x) > 1) == (y > 0) ? HUGE_VAL : 0;
    double magnitude;
    if (x == 0)
        magnitude = y > 0 ? 0 : __range_error(HUGE_VAL);
    else if (isinf(x))
        magnitude = y > 0 ? HUGE_VAL : 0;
    else if (y != trunc(y))
        return __domain_error(-NAN);
    else
        magnitude = positive_power(-x, y);
    return signbit(x) && is_odd_integer(y) ? -magnitude : magnitude;
}

double pow(double x, double y) {
    if (y == 2 && ABS(x) > 0x1p-500 && ABS(x) < 0x1p500)
        return x * x;
    return x > 0 && x <= DBL_MAX && ABS(y) <= DBL_MAX ? positive_power(x, y) : special_power(x, y);
}

double cbrt(double x) {
    if (x == 0 || !isfinite(x))
        return x;
    int third = ilogb(x) / 3;
    double reduced = ldexp(ABS(x), -3 * third), root = exp(log(reduced) * (1.0 / 3));
    /* One step of Newton's method, with an exact residual. */
    struct pair cube = __pair_multiply(__pair_product(root, root), PAIR(root));
    root += (reduced - cube.hi - cube.lo) / (3 * root * root);
    return copysign(root * POWER_OF_TWO(third), x);
}

double hypot(double x, double y) {
    if (isinf(x) || isinf(y))
        return HUGE_VAL;
    if (isunordered(x, y))
        return x + y;
    double larger = fmax(ABS(x), ABS(y));
    int exponent = larger > 0x1p300 ? 600 : larger < 0x1p-300 ? -700 : 0;
    x *= POWER_OF_TWO(-exponent);
    y *= POWER_OF_TWO(-exponent);
    return ldexp(__pair_sqrt(__pair_add(__pair_product(x, x), __pair_product(y, y))).hi, exponent);
}
