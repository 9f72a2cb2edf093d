/* Hyperbolic functions and their inverses, in forms that never cancel. */
#include "libm.h"

/* Below this, x is its own image under the odd functions here. */
#define TINY 0x1p-28
/* Above this, exp(-x) is nothing beside exp(x). */
#define ONE_SIDED 24
/* Above this, 1 is nothing beside x^2. */
#define LARGE 0x1p32

/* exp(x) / 2, which overflows later than exp(x). */
static double half_exp(double x) {
    if (!(x < 1000))
        return exp(x);
    int exponent;
    double value = __pair_exp(PAIR(x), &exponent).hi;
    return ldexp(value, exponent - 1);
}

double sinh(double x) {
    if (!(ABS(x) >= TINY))
        return x;
    if (ABS(x) > ONE_SIDED)
        return copysign(half_exp(ABS(x)), x);
    struct pair t = __pair_expm1(ABS(x));
    return copysign(__pair_add(t, __pair_divide(t, __pair_add(t, PAIR(1)))).hi / 2, x);
}

double cosh(double x) {
    if (!(ABS(x) <= ONE_SIDED))
        return x != x ? x : half_exp(ABS(x));
    struct pair e = __pair_add(__pair_expm1(ABS(x)), PAIR(1));
    return __pair_add(e, __pair_divide(PAIR(1), e)).hi / 2;
}

double tanh(double x) {
    if (!(ABS(x) >= TINY))
        return x;
    if (ABS(x) > ONE_SIDED)
        return copysign(1, x);
    struct pair t = __pair_expm1(2 * ABS(x));
    return copysign(__pair_divide(t, __pair_add(t, PAIR(2))).hi, x);
}

static double log_of_twice(double x) {
    return isinf(x) ? x : __pair_add(__pair_log(x), PAIR_LN2).hi;
}

double asinh(double x) {
    if (!(ABS(x) >= TINY))
        return x;
    if (ABS(x) > LARGE)
        return copysign(log_of_twice(ABS(x)), x);
    struct pair root = __pair_sqrt(__pair_add(__pair_product(x, x), PAIR(1)));
    return copysign(__pair_log1p(__pair_add(PAIR(ABS(x)), __pair_add(root, PAIR(-1)))).hi, x);
}

double acosh(double x) {
    if (!(x >= 1))
        return x != x ? x : __domain_error(-NAN);
    if (x > LARGE)
        return log_of_twice(x);
    struct pair root = __pair_sqrt(__pair_multiply(PAIR(x - 1), __pair_sum(x, 1)));
    return __pair_log1p(__pair_add(PAIR(x - 1), root)).hi;
}

double atanh(double x) {
    if (!(ABS(x) >= TINY))
        return x;
    if (ABS(x) >= 1)
        return ABS(x) == 1 ? __range_error(x * HUGE_VAL) : __domain_error(-NAN);
    struct pair ratio = __pair_divide(PAIR(2 * ABS(x)), __pair_sum(1, -ABS(x)));
    return copysign(__pair_log1p(ratio).hi / 2, x);
}
