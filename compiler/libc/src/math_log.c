/* Logarithms. */
#include "libm.h"

#define IN_DOMAIN(x) ((x) > 0 && (x) <= DBL_MAX)

/* log(1 + r) - r + r^2/2, for |r| < 0.006. */
#define CUBIC_TAIL(r, r2)                                                                          \
    ((r2) * (r) *                                                                                  \
     ((1.0 / 3 - (r) * (1.0 / 4)) + (r2) * (1.0 / 5 - (r) * (1.0 / 6)) +                           \
      (r2) * (r2) * ((1.0 / 7 - (r) * (1.0 / 8)) + (r2) * (1.0 / 9))))

/*
 * Finds r such that log(x) = *hi + *lo + log(1 + r). With x = 2^k m, r is m times a tabulated
 * inverse, less 1. That inverse has so few bits that r is exact, and so is *hi.
 */
static inline double reduce(double x, double *hi, double *lo) {
    long bias = EXPONENT_BIAS;
    if (x < DBL_MIN) {
        x *= 0x1p64;
        bias += 64;
    }
    unsigned long bits = BITS_OF(x), fraction = bits & (HIDDEN_BIT - 1);
    const struct log_entry *entry = &__log_table[(fraction + (1UL << 44)) >> 45];
    double k = (double)((long)(bits >> FRACTION_BITS) - bias);
    unsigned long m_bits = fraction | (unsigned long)EXPONENT_BIAS << FRACTION_BITS;
    double m = FROM_BITS(m_bits), m_hi = FROM_BITS(m_bits & ~0xffffUL);
    *hi = k * LN2_1 + entry->hi;
    *lo = k * LN2_2 + entry->lo;
    return (m_hi * entry->inverse - 1) + (m - m_hi) * entry->inverse;
}

/* The logarithm of anything outside IN_DOMAIN. */
static double special_log(double x, double if_negative) {
    if (x == 0)
        return __range_error(-HUGE_VAL);
    return x < 0 ? __domain_error(if_negative) : x;
}

double log(double x) {
    if (!IN_DOMAIN(x))
        return special_log(x, -NAN);
    double hi, lo, r = reduce(x, &hi, &lo), r2 = r * r, sum = hi + r;
    return sum + ((lo + SUM_ERROR(sum, hi, r) - r2 * 0.5) + CUBIC_TAIL(r, r2));
}

struct pair __pair_log(double x) {
    double hi, lo, r = reduce(x, &hi, &lo), r2 = r * r;
    double r_hi = HIGH_HALF(r), quadratic = -0.5 * r_hi * r_hi;
    double linear = hi + r, sum = linear + quadratic;
    lo += SUM_ERROR(linear, hi, r) + SUM_ERROR(sum, linear, quadratic);
    lo += CUBIC_TAIL(r, r2) - 0.5 * (r - r_hi) * (r + r_hi);
    double total = sum + lo;
    return (struct pair){total, SUM_ERROR(total, sum, lo)};
}

double log2(double x) {
    return IN_DOMAIN(x) ? __pair_multiply(__pair_log(x), PAIR_LOG2_E).hi : special_log(x, -NAN);
}

double log10(double x) {
    return IN_DOMAIN(x) ? __pair_multiply(__pair_log(x), PAIR_LOG10_E).hi : special_log(x, NAN);
}

struct pair __pair_log1p(struct pair x) {
    if (ABS(x.hi) < 0x1p-24)
        return __pair_add(x, PAIR(x.hi * x.hi * (x.hi * (1.0 / 3) - 0.5)));
    struct pair sum = __pair_add(PAIR(1), x);
    return __pair_add(__pair_log(sum.hi), PAIR(sum.lo / sum.hi));
}

double log1p(double x) {
    if (x == 0)
        return x;
    return IN_DOMAIN(1 + x) ? __pair_log1p(PAIR(x)).hi : special_log(1 + x, -NAN);
}
