/*
 * What the mathematical functions share. Each reduces its argument with a table until a short
 * Taylor series is enough, and carries the leading terms as a pair of doubles, so that the final
 * rounding is almost the only error. That needs arithmetic exactly as written: no reassociation
 * and no fused multiply-add.
 */
#ifndef LIBM_H
#define LIBM_H

#include <errno.h>
#include <float.h>
#include <math.h>

/* The unevaluated sum hi + lo (Dekker, "A floating-point technique for extending the available
 * precision"). */
struct pair {
    double hi, lo;
};

struct log_entry {
    double inverse, hi, lo;
};

struct erfc_entry {
    double hi, lo, slope;
};

#include "math_tables.h"

union double_bits {
    double value;
    unsigned long bits;
};

#define BITS_OF(x) ((union double_bits){.value = (x)}.bits)
#define FROM_BITS(b) ((union double_bits){.bits = (b)}.value)

#define FRACTION_BITS 52
#define EXPONENT_BIAS 1023
#define HIDDEN_BIT (1UL << FRACTION_BITS)
#define SIGN_BIT (1UL << 63)

#define ABS(x) __builtin_fabs(x)
#define POWER_OF_TWO(k) FROM_BITS((unsigned long)((k) + EXPONENT_BIAS) << FRACTION_BITS)

/* The nearest integer to a value below 2^51: the sum has no room for a fraction. */
#define NEAREST(x) ((x) + 0x1.8p52 - 0x1.8p52)

/* The leading 26 bits, so that the product of two such halves is exact. */
#define HIGH_HALF(x) ((x)*134217729.0 - ((x)*134217729.0 - (x)))

/* What rounding took from sum = larger + smaller. */
#define SUM_ERROR(sum, larger, smaller) ((larger) - (sum) + (smaller))

#define PAIR(x) ((struct pair){(x), 0})

struct pair __pair_sum(double a, double b);
struct pair __pair_product(double a, double b);
struct pair __pair_add(struct pair a, struct pair b);
struct pair __pair_subtract(struct pair a, struct pair b);
struct pair __pair_multiply(struct pair a, struct pair b);
struct pair __pair_divide(struct pair a, struct pair b);
struct pair __pair_sqrt(struct pair a);

/* exp(x) as a pair near 1 times 2^exponent, for |x| < 1000. */
struct pair __pair_exp(struct pair x, int *exponent);
/* For |x| < 100. */
struct pair __pair_expm1(double x);
/* For finite x > 0, to about 68 bits. */
struct pair __pair_log(double x);
/* For finite x > -1. */
struct pair __pair_log1p(struct pair x);
/* sin(steps * pi/64 + x), for |x| a little over pi/128 at most. */
struct pair __pair_sin(long steps, struct pair x);

/* Both set errno and return their argument. The sign of each NaN follows glibc. */
double __domain_error(double result);
double __range_error(double result);

#endif
