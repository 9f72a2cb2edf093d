/* The functions whose results are exact or correctly rounded. */
#include "libm.h"
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

/* From here up, every double is an integer. */
#define ALL_INTEGERS 0x1p52

double __domain_error(double result) {
    errno = EDOM;
    return result;
}

double __range_error(double result) {
    errno = ERANGE;
    return result;
}

int __islessgreater(double x, double y) { return x < y || x > y; }

int __fpclassify(double x, double smallest_normal) {
    if (!isfinite(x))
        return x != x ? FP_NAN : FP_INFINITE;
    if (x == 0)
        return FP_ZERO;
    return ABS(x) < smallest_normal ? FP_SUBNORMAL : FP_NORMAL;
}

/* sqrt leaves errno alone, so that a call can become one operation. */
double sqrt(double x) { return __builtin_sqrt(x); }
double fabs(double x) { return ABS(x); }

double copysign(double magnitude, double sign) {
    return FROM_BITS((BITS_OF(magnitude) & ~SIGN_BIT) | (BITS_OF(sign) & SIGN_BIT));
}

double fmin(double x, double y) { return x < y || y != y ? x : y; }
double fmax(double x, double y) { return x > y || y != y ? x : y; }
double fdim(double x, double y) { return x <= y ? 0 : x - y; }

double nan(const char *payload) {
    char text[32];
    snprintf(text, sizeof text, "nan(%s)", payload);
    return strtod(text, NULL);
}

/* A result of zero takes the argument's sign. */
#define WITH_SIGNED_ZERO(result, x) ((result) == 0 ? (x)*0 : (result))

double trunc(double x) {
    if (!(ABS(x) < ALL_INTEGERS))
        return x;
    double whole = (double)(long)x;
    return WITH_SIGNED_ZERO(whole, x);
}

double floor(double x) {
    double whole = trunc(x);
    return whole > x ? whole - 1 : whole;
}

double ceil(double x) {
    double whole = trunc(x);
    return whole < x ? whole + 1 : whole;
}

double round(double x) {
    double whole = trunc(x);
    return ABS(x - whole) >= 0.5 ? whole + (x < 0 ? -1 : 1) : whole;
}

double rint(double x) {
    if (!(ABS(x) < ALL_INTEGERS))
        return x;
    double shift = x < 0 ? -ALL_INTEGERS : ALL_INTEGERS, whole = x + shift - shift;
    return WITH_SIGNED_ZERO(whole, x);
}

double nearbyint(double x) { return rint(x); }
long lround(double x) { return (long)round(x); }
long lrint(double x) { return (long)rint(x); }
long long llround(double x) { return (long long)round(x); }
long long llrint(double x) { return (long long)rint(x); }

double modf(double x, double *whole) {
    *whole = trunc(x);
    return copysign(x == *whole ? 0 : x - *whole, x);
}

long double modfl(long double x, long double *whole) {
    *whole = trunc((double)x);
    return modf((double)x, &(double){0});
}

double frexp(double x, int *exponent) {
    *exponent = 0;
    if (x == 0 || !isfinite(x))
        return x;
    if (ABS(x) < DBL_MIN) {
        x *= 0x1p64;
        *exponent = -64;
    }
    unsigned long bits = BITS_OF(x);
    long shift = (long)((bits & ~SIGN_BIT) >> FRACTION_BITS) - (EXPONENT_BIAS - 1);
    *exponent += (int)shift;
    return FROM_BITS(bits - ((unsigned long)shift << FRACTION_BITS));
}

/* Scales in two steps of which only the second can round. */
static double scale_far(double x, int exponent) {
    int own;
    double fraction = frexp(x, &own);
    long total = (long)own + exponent;
    total = total > 2000 ? 2000 : total < -2000 ? -2000 : total;
    return fraction * POWER_OF_TWO(total / 2) * POWER_OF_TWO(total - total / 2);
}

double ldexp(double x, int exponent) {
    int near = exponent > -EXPONENT_BIAS && exponent <= EXPONENT_BIAS;
    double result = near ? x * POWER_OF_TWO(exponent) : scale_far(x, exponent);
    if ((result == 0 || ABS(result) > DBL_MAX) && result != x)
        errno = ERANGE;
    return result;
}

double scalbn(double x, int exponent) { return ldexp(x, exponent); }

double scalbln(double x, long exponent) {
    return ldexp(x, exponent > INT_MAX ? INT_MAX : exponent < INT_MIN ? INT_MIN : (int)exponent);
}

int ilogb(double x) {
    if (x == 0 || !isfinite(x)) {
        errno = EDOM;
        return isinf(x) ? INT_MAX : FP_ILOGB0;
    }
    int exponent;
    frexp(x, &exponent);
    return exponent - 1;
}

double logb(double x) {
    if (x == 0)
        return -HUGE_VAL;
    return isfinite(x) ? ilogb(x) : x * x;
}

double nextafter(double x, double toward) {
    if (isunordered(x, toward))
        return x + toward;
    if (x == toward)
        return toward;
    if (x == 0)
        return copysign(DBL_TRUE_MIN, toward);
    return FROM_BITS((x < toward) == (x > 0) ? BITS_OF(x) + 1 : BITS_OF(x) - 1);
}

double nexttoward(double x, long double toward) { return nextafter(x, (double)toward); }

/* Long division of the significands, by as many bits a step as a word has to spare. */
double fmod(double x, double y) {
    if (isunordered(x, y))
        return x + y;
    if (y == 0 || isinf(x))
        return __domain_error(-NAN);
    if (ABS(x) < ABS(y))
        return x;
    int x_exponent, y_exponent, spare = 64 - DBL_MANT_DIG;
    unsigned long rest = (unsigned long)(long)(frexp(ABS(x), &x_exponent) * 0x1p53);
    unsigned long divisor = (unsigned long)(long)(frexp(ABS(y), &y_exponent) * 0x1p53);
    int distance = x_exponent - y_exponent;
    for (; distance > spare; distance -= spare)
        rest = (rest << spare) % divisor;
    rest = (rest << distance) % divisor;
    return copysign(ldexp((double)(long)rest, y_exponent - DBL_MANT_DIG), x);
}

double remainder(double x, double y) {
    /* Reducing by twice the divisor first keeps the quotient's parity, which settles a tie. */
    double divisor = ABS(y), reduced = fmod(x, 2 * divisor), rest = ABS(reduced);
    if (reduced != reduced)
        return reduced;
    if (rest > divisor - rest) {
        rest -= divisor;
        if (rest >= divisor - rest)
            rest -= divisor;
    }
    return signbit(x) ? -rest : rest;
}

/* Like glibc's, it rounds the last three bits of the quotient, which can give 8. */
double remquo(double x, double y, int *quotient) {
    double divisor = ABS(y), reduced = fmod(x, 8 * divisor), rest = ABS(reduced);
    if (reduced != reduced)
        return reduced;
    int count = 0;
    for (int step = 4; step > 1; step /= 2) {
        if (rest >= step * divisor) {
            rest -= step * divisor;
            count += step;
        }
    }
    double result = remainder(rest, divisor);
    count += (rest > divisor - rest) + (rest > divisor && result < 0);
    *quotient = signbit(x) == signbit(y) ? count : -count;
    return signbit(x) ? -result : result;
}
