/*
 * The float functions. Rounding the double result is exact where that is exact, and otherwise adds
 * next to nothing to the half unit that any float result must lose.
 */
#include "libm.h"

static float narrow(double x) {
    float result = (float)x;
    if (result != x && (result == 0 || __builtin_fabsf(result) > FLT_MAX))
        errno = ERANGE;
    return result;
}

float sqrtf(float x) { return __builtin_sqrtf(x); }
float fabsf(float x) { return __builtin_fabsf(x); }

float floorf(float x) { return (float)floor(x); }
float ceilf(float x) { return (float)ceil(x); }
float truncf(float x) { return (float)trunc(x); }
float roundf(float x) { return (float)round(x); }
float rintf(float x) { return (float)rint(x); }
float nearbyintf(float x) { return (float)nearbyint(x); }
float logbf(float x) { return (float)logb(x); }
float logf(float x) { return (float)log(x); }
float log2f(float x) { return (float)log2(x); }
float log10f(float x) { return (float)log10(x); }
float log1pf(float x) { return (float)log1p(x); }
float cbrtf(float x) { return (float)cbrt(x); }
float sinf(float x) { return (float)sin(x); }
float cosf(float x) { return (float)cos(x); }
float tanf(float x) { return (float)tan(x); }
float asinf(float x) { return (float)asin(x); }
float acosf(float x) { return (float)acos(x); }
float atanf(float x) { return (float)atan(x); }
float tanhf(float x) { return (float)tanh(x); }
float asinhf(float x) { return (float)asinh(x); }
float acoshf(float x) { return (float)acosh(x); }
float atanhf(float x) { return (float)atanh(x); }
float erff(float x) { return (float)erf(x); }

float expf(float x) { return narrow(exp(x)); }
float exp2f(float x) { return narrow(exp2(x)); }
float expm1f(float x) { return narrow(expm1(x)); }
float sinhf(float x) { return narrow(sinh(x)); }
float coshf(float x) { return narrow(cosh(x)); }
float erfcf(float x) { return narrow(erfc(x)); }
float tgammaf(float x) { return narrow(tgamma(x)); }
float lgammaf(float x) { return narrow(lgamma(x)); }

float fmodf(float x, float y) { return (float)fmod(x, y); }
float remainderf(float x, float y) { return (float)remainder(x, y); }
float copysignf(float x, float y) { return (float)copysign(x, y); }
float fminf(float x, float y) { return (float)fmin(x, y); }
float fmaxf(float x, float y) { return (float)fmax(x, y); }
float fdimf(float x, float y) { return narrow(fdim(x, y)); }
float powf(float x, float y) { return narrow(pow(x, y)); }
float hypotf(float x, float y) { return narrow(hypot(x, y)); }
float atan2f(float y, float x) { return (float)atan2(y, x); }

long lroundf(float x) { return lround(x); }
long lrintf(float x) { return lrint(x); }
long long llroundf(float x) { return llround(x); }
long long llrintf(float x) { return llrint(x); }
int ilogbf(float x) { return ilogb(x); }

float ldexpf(float x, int exponent) { return narrow(ldexp(x, exponent)); }
float scalbnf(float x, int exponent) { return narrow(ldexp(x, exponent)); }
float scalblnf(float x, long exponent) { return narrow(scalbln(x, exponent)); }
float remquof(float x, float y, int *quotient) { return (float)remquo(x, y, quotient); }
float frexpf(float x, int *exponent) { return (float)frexp(x, exponent); }
float nanf(const char *payload) { return (float)nan(payload); }

float modff(float x, float *whole) {
    *whole = (float)trunc(x);
    return (float)modf(x, &(double){0});
}

float nextafterf(float x, float toward) {
    if (isunordered(x, toward))
        return x + toward;
    if (x == toward)
        return toward;
    if (x == 0)
        return toward < 0 ? -FLT_TRUE_MIN : FLT_TRUE_MIN;
    union {
        float value;
        int bits;
    } number = {x};
    number.bits += (x < toward) == (x > 0) ? 1 : -1;
    return number.value;
}

float nexttowardf(float x, long double toward) {
    if (isunordered(x, toward) || x == toward)
        return x != x ? x : (float)toward;
    return nextafterf(x, x < toward ? INFINITY : -INFINITY);
}

void sincosf(float x, float *sine, float *cosine) { *sine = sinf(x), *cosine = cosf(x); }
