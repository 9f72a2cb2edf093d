/* The error and gamma functions. */
#include "libm.h"

#define ERF_SERIES_END 0.5
#define ERFC_TABLE_END 6
#define ERFC_UNDERFLOW 28
#define STIRLING_START 12

/* The Maclaurin series, for |x| < ERF_SERIES_END. */
static struct pair erf_near_zero(double x) {
    double x2 = x * x, sum = 0;
    for (int n = 13; n >= 2; n--)
        sum = (1.0 / (2 * n + 1) + sum) * -x2 / n;
    struct pair cubic = __pair_multiply(__pair_product(x, -x), __pair_divide(PAIR(1), PAIR(3)));
    struct pair factor = __pair_add(PAIR(1), __pair_add(cubic, PAIR(-x2 * sum)));
    return __pair_multiply(__pair_multiply(factor, PAIR_2_SQRT_PI), PAIR(x));
}

/* f(x) = exp(x^2) erfc(x), for x >= 0. */
static struct pair scaled_erfc(double x) {
    if (x > ERFC_TABLE_END) {
        /* Laplace's continued fraction. */
        double tail = 0;
        for (int n = 20; n >= 1; n--)
            tail = 0.5 * n / (x + tail);
        return __pair_divide(PAIR_2_SQRT_PI, __pair_sum(2 * x, 2 * tail));
    }
    /* Each Taylor term follows from the two before it, because f' = 2 x f - 2 / sqrt(pi). */
    int j = (int)(16 * x + 0.5);
    const struct erfc_entry *entry = &__erfc_table[j];
    double centre = j * (1.0 / 16), h = x - centre;
    double linear = entry->slope * h, before = entry->hi, term = linear, rest = entry->lo;
    for (int n = 2; n <= 11; n++) {
        double next = 2 * h * (centre * term + h * before) / n;
        before = term;
        rest += term = next;
    }
    return __pair_add(__pair_sum(entry->hi, linear), PAIR(rest));
}

/* erfc(x) as a pair times 2^exponent, for 0 <= x < ERFC_UNDERFLOW. */
static struct pair upper_tail(double x, int *exponent) {
    return __pair_multiply(scaled_erfc(x), __pair_exp(__pair_product(x, -x), exponent));
}

/* whole - erfc(x), for x >= 0. */
static double complement(double whole, double x) {
    if (x > ERFC_TABLE_END)
        return whole;
    int exponent;
    struct pair tail = upper_tail(x, &exponent);
    return __pair_subtract(PAIR(whole), __pair_multiply(tail, PAIR(POWER_OF_TWO(exponent)))).hi;
}

double erf(double x) {
    if (x == 0 || x != x)
        return x;
    if (ABS(x) < 0x1p-900) /* where the low parts would underflow */
        return erf_near_zero(x * 0x1p200).hi * 0x1p-200;
    return ABS(x) < ERF_SERIES_END ? erf_near_zero(x).hi : copysign(complement(1, ABS(x)), x);
}

double erfc(double x) {
    if (x < 0)
        return complement(2, -x);
    if (!isfinite(x))
        return x > 0 ? 0 : x;
    if (x >= ERFC_UNDERFLOW)
        return __range_error(0);
    int exponent;
    double tail = upper_tail(x, &exponent).hi;
    return ldexp(tail, exponent);
}

static struct pair log_of(struct pair x) { return __pair_add(__pair_log(x.hi), PAIR(x.lo / x.hi)); }

/* lgamma(2 + e), for |e| <= 1/16. */
static struct pair lgamma_near_two(double e) {
    double sum = 0;
    for (int k = sizeof __lgamma_series / sizeof(double); k-- > 1;)
        sum = (__lgamma_series[k] + sum) * -e;
    struct pair rest = __pair_multiply(__pair_sum(__lgamma_series[0], sum), PAIR(e));
    return __pair_multiply(__pair_add(PAIR_1_MINUS_GAMMA, rest), PAIR(e));
}

/* Stirling's series, for z >= STIRLING_START. */
static struct pair stirling(struct pair z) {
    struct pair inverse = __pair_divide(PAIR(1), z);
    double w = inverse.hi * inverse.hi;
    double tail = 1.0 / 1188 + w * (-691.0 / 360360 + w * (1.0 / 156 + w * (-3617.0 / 122400)));
    tail = w * (-1.0 / 360 + w * (1.0 / 1260 + w * (-1.0 / 1680 + w * tail)));
    struct pair series = __pair_add(__pair_divide(PAIR(1), PAIR(12)), PAIR(tail));
    struct pair leading = __pair_subtract(__pair_multiply(__pair_add(z, PAIR(-0.5)), log_of(z)), z);
    return __pair_add(leading, __pair_add(PAIR_LOG_SQRT_2PI, __pair_multiply(series, inverse)));
}

/* For 0 < x < 2^900. The zeros at 1 and 2 have a series of their own, to keep relative accuracy. */
static struct pair lgamma_positive(double x) {
    if (ABS(x - 2) <= 1.0 / 16)
        return lgamma_near_two(x - 2);
    if (ABS(x - 1) <= 1.0 / 16)
        return __pair_subtract(lgamma_near_two(x - 1), __pair_log(x));
    if (x < 0x1p-70)
        return __pair_subtract(PAIR(0), __pair_log(x));
    struct pair z = PAIR(x), product = PAIR(1);
    for (; z.hi < STIRLING_START; z = __pair_add(z, PAIR(1)))
        product = __pair_multiply(product, z);
    return __pair_subtract(stirling(z), log_of(product));
}

/* log |gamma(x)| and the sign of gamma(x), away from the poles. */
static struct pair log_gamma(double x, double *sign) {
    *sign = x < 0 ? -1 : 1;
    if (x > -0x1p-70)
        return lgamma_positive(ABS(x));
    /* Euler's reflection: gamma(x) gamma(-x) = -pi / (x sin(pi x)). */
    double steps = rint(64 * x);
    struct pair sine = __pair_sin((long)steps, __pair_multiply(PAIR(x - steps / 64), PAIR_PI));
    *sign = sine.hi < 0 ? -1 : 1;
    struct pair ratio = __pair_divide(PAIR_PI, __pair_multiply(sine, PAIR(-x * *sign)));
    return __pair_subtract(log_of(ratio), lgamma_positive(-x));
}

double lgamma(double x) {
    if (!isfinite(x))
        return x * x;
    if (x <= 0 && x == trunc(x))
        return __range_error(HUGE_VAL);
    if (x > 0x1p100) /* x (log x - 1), scaled down so that no part overflows early */
        return ldexp(__pair_multiply(PAIR(x * 0x1p-100), __pair_add(__pair_log(x), PAIR(-1))).hi,
                     100);
    double sign;
    return log_gamma(x, &sign).hi;
}

double tgamma(double x) {
    if (x == 0)
        return __range_error(1 / x);
    if (x < 0 && x == trunc(x))
        return __domain_error(NAN);
    if (!(x < 200))
        return isfinite(x) ? __range_error(HUGE_VAL) : x;
    int exponent;
    double sign;
    struct pair logarithm = log_gamma(x, &sign);
    if (logarithm.hi < -900)
        return __range_error(sign * 0);
    double value = __pair_exp(logarithm, &exponent).hi;
    return ldexp(sign * value, exponent);
}
