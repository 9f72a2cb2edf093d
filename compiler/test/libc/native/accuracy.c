/*
 * Measures the guest's libm, linked in with "guest_" before each name, against glibc's.
 * Prints "ulp NAME ERROR ARGUMENTS" with the worst error against the long double function, and
 * "differs NAME ..." wherever an exact or special result, or errno, is not glibc's.
 */
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

int guest___errno;

static long samples;

static const double specials[] = {0, DBL_TRUE_MIN, DBL_MIN, 0.5,    1,     1.5,     2,       2.5,
                                  3, 1e4,          0x1p52,  0x1p53, 1e300, DBL_MAX, INFINITY};

/* The special values with both signs, then a NaN. */
#define SPECIAL_COUNT (2 * COUNT(specials) + 1)

static double special(size_t i) {
    return i == SPECIAL_COUNT - 1 ? NAN : i % 2 ? -specials[i / 2] : specials[i / 2];
}

static double random_sign(double x) { return mrand48() < 0 ? -x : x; }
static double random_fraction(void) { return drand48() + drand48() * 0x1p-48; }

/* Mixes every magnitude, everyday ones, and the neighbours of integers and multiples of pi/2. */
static double random_argument(void) {
    double nudge = random_sign(ldexp(random_fraction(), -(int)(lrand48() % 60)));
    switch (lrand48() % 6) {
    case 0:
        return random_sign(ldexp(1 + random_fraction(), (int)(lrand48() % 2098) - 1074));
    case 1:
        return random_sign(ldexp(1 + random_fraction(), (int)(lrand48() % 70) - 35));
    case 2:
        return random_sign(ldexp(random_fraction(), (int)(lrand48() % 11)));
    case 3:
        return random_sign(2 * random_fraction());
    case 4:
        return (double)(lrand48() % 7 - 3) + nudge;
    default:
        return (double)(lrand48() >> lrand48() % 31) * M_PI_2 + nudge;
    }
}

struct worst {
    double error, x, y;
};

static void measure(struct worst *worst, double actual, long double expected, int is_float,
                    double x, double y) {
    double rounded = is_float ? (float)expected : (double)expected, error;
    if (!isfinite(rounded) || !isfinite(actual)) {
        error = actual == rounded || (isnan(actual) && isnan(rounded)) ? 0 : 1e9;
    } else {
        int exponent = expected == 0 ? -2000 : ilogbl(expected);
        int unit = is_float ? fmax(exponent, -126) - 23 : fmax(exponent, -1022) - 52;
        error = (double)ldexpl(fabsl(actual - expected), -unit);
    }
    if (error > worst->error)
        *worst = (struct worst){error, x, y};
}

static void report(const char *name, const char *suffix, struct worst worst) {
    printf("ulp %s%s %.4f %a %a\n", name, suffix, worst.error, worst.x, worst.y);
}

static void expect_same(const char *name, double actual, double expected, double x, double y) {
    int both_nan = isnan(actual) && isnan(expected);
    /* Which operand's NaN comes through is the C compiler's choice. */
    if (both_nan && (isnan(x) || isnan(y)))
        return;
    if (signbit(actual) != signbit(expected) || (!both_nan && actual != expected))
        printf("differs %s(%a, %a) = %a, not %a\n", name, x, y, actual, expected);
}

/* Every function is given the shape of one with two arguments. */
struct function {
    const char *name;
    double (*guest)(double, double), (*host)(double, double);
    float (*guest_float)(float, float), (*host_float)(float, float);
    long double (*reference)(long double, long double); /* NULL if the function is exact */
};

static void check_specials(const struct function *f) {
    for (size_t i = 0; i < SPECIAL_COUNT * SPECIAL_COUNT; i++) {
        double x = special(i / SPECIAL_COUNT), y = special(i % SPECIAL_COUNT);
        errno = guest___errno = 0;
        double expected = f->host(x, y), actual = f->guest(x, y);
        if (!f->reference || !isfinite(expected) || expected == 0)
            expect_same(f->name, actual, expected, x, y);
        if (f->reference && errno != guest___errno && expected != 0)
            printf("differs %s(%a, %a) sets errno %d, not %d\n", f->name, x, y, guest___errno,
                   errno);
    }
}

static void check(const struct function *f) {
    struct worst wide = {0}, narrow = {0};
    srand48(1);
    check_specials(f);
    for (long i = -(long)(SPECIAL_COUNT * SPECIAL_COUNT); i < samples; i++) {
        double x = i < 0 ? special(~i / SPECIAL_COUNT) : random_argument();
        double y = i < 0 ? special(~i % SPECIAL_COUNT) : random_argument();
        /* The hardest powers are those near the ends of the range. */
        if (i > 0 && i % 2 && !strcmp(f->name, "pow"))
            y = random_sign(750 * random_fraction()) / log(x = fabs(x));
        /* Between -2 and -17 lgamma has zeros, near which only its absolute error is small. */
        if (!strcmp(f->name, "lgamma") && x < -2 && fabs(lgamma(x)) < 1)
            continue;
        float u = (float)x, v = (float)y;
        if (f->reference) {
            measure(&wide, f->guest(x, y), f->reference(x, y), 0, x, y);
            measure(&narrow, f->guest_float(u, v), f->reference(u, v), 1, u, v);
        } else {
            expect_same(f->name, f->guest(x, y), f->host(x, y), x, y);
            expect_same(f->name, f->guest_float(u, v), f->host_float(u, v), u, v);
        }
    }
    report(f->name, "", wide);
    report(f->name, "f", narrow);
}

/* Defines a function of two arguments of one type that calls `target` with `arguments`. */
#define ADAPT(type, adapter, target, arguments)                                                    \
    static type adapter(type x, type y) {                                                          \
        type whole = 0;                                                                            \
        int exponent = 0;                                                                          \
        type result = (type)target arguments;                                                      \
        /* Fold in what modf and frexp store. */                                                   \
        return y < 0 && (whole != 0 || exponent != 0) ? whole + exponent : result;                 \
    }

#define DEFINE(name, arguments)                                                                    \
    __typeof__(name) guest_##name;                                                                 \
    __typeof__(name##f) guest_##name##f;                                                           \
    ADAPT(double, call_guest_##name, guest_##name, arguments)                                      \
    ADAPT(double, call_##name, name, arguments)                                                    \
    ADAPT(float, call_guest_##name##f, guest_##name##f, arguments)                                 \
    ADAPT(float, call_##name##f, name##f, arguments)                                               \
    ADAPT(long double, call_##name##l, name##l, arguments)

#define ROW(name, reference)                                                                       \
    {#name, call_guest_##name, call_##name, call_guest_##name##f, call_##name##f, reference},
#define EXACT_ROW(name, arguments) ROW(name, NULL)
#define ROUNDED_ROW(name, arguments) ROW(name, call_##name##l)

/* clang-format off */
#define EXACT(F)                                                                                   \
    F(sqrt, (x)) F(fabs, (x)) F(floor, (x)) F(ceil, (x)) F(trunc, (x)) F(round, (x)) F(rint, (x))  \
    F(nearbyint, (x)) F(lround, (x)) F(lrint, (x)) F(llround, (x)) F(llrint, (x)) F(logb, (x))     \
    F(ilogb, (x)) F(fmod, (x, y)) F(remainder, (x, y)) F(copysign, (x, y)) F(nextafter, (x, y))    \
    F(fmin, (x, y)) F(fmax, (x, y)) F(fdim, (x, y)) F(ldexp, (x, (int)(y * 4)))                    \
    F(scalbn, (x, (int)y)) F(frexp, (x, &exponent)) F(modf, (x, &whole))

#define ROUNDED(F)                                                                                 \
    F(exp, (x)) F(exp2, (x)) F(expm1, (x)) F(log, (x)) F(log2, (x)) F(log10, (x)) F(log1p, (x))    \
    F(pow, (x, y)) F(cbrt, (x)) F(hypot, (x, y)) F(sin, (x)) F(cos, (x)) F(tan, (x)) F(asin, (x))  \
    F(acos, (x)) F(atan, (x)) F(atan2, (x, y)) F(sinh, (x)) F(cosh, (x)) F(tanh, (x))              \
    F(asinh, (x)) F(acosh, (x)) F(atanh, (x)) F(erf, (x)) F(erfc, (x)) F(tgamma, (x)) F(lgamma, (x))

EXACT(DEFINE)
ROUNDED(DEFINE)

static const struct function functions[] = {EXACT(EXACT_ROW) ROUNDED(ROUNDED_ROW)};
/* clang-format on */

int main(int argc, char **argv) {
    samples = argc > 1 ? atol(argv[1]) : 1000;
    for (size_t i = 0; i < COUNT(functions); i++)
        check(&functions[i]);
    return 0;
}
