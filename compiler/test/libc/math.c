/* libm as our compiler builds it. libm.native.test.ts measures the last digits. */
#include <errno.h>
#include <math.h>
#include <stdio.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define ENTRY(name)                                                                                \
    { #name, name }

static const struct {
    const char *name;
    double (*function)(double);
} unary[] = {ENTRY(sqrt),  ENTRY(fabs),  ENTRY(floor), ENTRY(ceil),  ENTRY(trunc), ENTRY(round),
             ENTRY(rint),  ENTRY(exp),   ENTRY(exp2),  ENTRY(expm1), ENTRY(log),   ENTRY(log2),
             ENTRY(log10), ENTRY(log1p), ENTRY(cbrt),  ENTRY(sin),   ENTRY(cos),   ENTRY(tan),
             ENTRY(asin),  ENTRY(acos),  ENTRY(atan),  ENTRY(sinh),  ENTRY(cosh),  ENTRY(tanh),
             ENTRY(asinh), ENTRY(acosh), ENTRY(atanh), ENTRY(erf),   ENTRY(erfc),  ENTRY(tgamma),
             ENTRY(lgamma)};

static const struct {
    const char *name;
    double (*function)(double, double);
} binary[] = {ENTRY(pow), ENTRY(atan2), ENTRY(hypot), ENTRY(fmod), ENTRY(remainder), ENTRY(fmax)};

static double arguments[] = {-2.5, -0.0, 1e-9, 0.3, 1, 7.25, 1e22, INFINITY};

int main(void) {
    for (size_t f = 0; f < COUNT(unary); f++) {
        printf("%s", unary[f].name);
        for (size_t i = 0; i < COUNT(arguments); i++)
            printf(" %.14g", unary[f].function(arguments[i]));
        putchar('\n');
    }
    for (size_t f = 0; f < COUNT(binary); f++) {
        printf("%s", binary[f].name);
        for (size_t i = 0; i < 2 * COUNT(arguments); i++)
            printf(" %.14g", binary[f].function(arguments[i / 2], i % 2 ? -3 : 0.7));
        putchar('\n');
    }

    double x = arguments[5], whole;
    int exponent;
    double fraction = frexp(x, &exponent), part = modf(-x, &whole);
    printf("%a %d %g %g %a %a\n", fraction, exponent, part, whole, ldexp(x, -1074),
           nextafter(x, 0));
    printf("%.17g %.17g %.17g %.17g\n", exp(x), log(x), pow(x, x), sin(M_PI * arguments[4]));
    printf("%a %a %a %a\n", sqrtf((float)x), expf((float)x), sinf((float)x), powf((float)x, 1.5f));
    printf("%g %g %d %d %d %d\n", NAN, -HUGE_VAL, isnan(NAN) != 0, isinf(x) != 0,
           signbit(arguments[1]) != 0, fpclassify(1e-40f) == FP_SUBNORMAL);
    errno = 0;
    printf("%g", log(-x));
    printf(" %d\n", errno == EDOM);
    return 0;
}
