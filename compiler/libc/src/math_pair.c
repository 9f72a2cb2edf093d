/* Arithmetic on pairs of doubles, good to about 100 bits. The high part is the rounded value. */
#include "libm.h"

static struct pair normalise(double larger, double smaller) {
    double sum = larger + smaller;
    return (struct pair){sum, SUM_ERROR(sum, larger, smaller)};
}

struct pair __pair_sum(double a, double b) {
    double sum = a + b, from_b = sum - a;
    return (struct pair){sum, (a - (sum - from_b)) + (b - from_b)};
}

struct pair __pair_product(double a, double b) {
    double a_hi = HIGH_HALF(a), a_lo = a - a_hi, b_hi = HIGH_HALF(b), b_lo = b - b_hi;
    double product = a * b;
    return (struct pair){product, a_hi * b_hi - product + a_hi * b_lo + a_lo * b_hi + a_lo * b_lo};
}

struct pair __pair_add(struct pair a, struct pair b) {
    struct pair sum = __pair_sum(a.hi, b.hi);
    return normalise(sum.hi, sum.lo + (a.lo + b.lo));
}

struct pair __pair_subtract(struct pair a, struct pair b) {
    return __pair_add(a, (struct pair){-b.hi, -b.lo});
}

struct pair __pair_multiply(struct pair a, struct pair b) {
    struct pair product = __pair_product(a.hi, b.hi);
    return normalise(product.hi, product.lo + (a.hi * b.lo + a.lo * b.hi));
}

struct pair __pair_divide(struct pair a, struct pair b) {
    double inverse = 1 / b.hi, quotient = a.hi * inverse;
    struct pair back = __pair_product(quotient, b.hi);
    return normalise(quotient, (a.hi - back.hi - back.lo + (a.lo - quotient * b.lo)) * inverse);
}

struct pair __pair_sqrt(struct pair a) {
    if (a.hi == 0)
        return a;
    double root = __builtin_sqrt(a.hi);
    struct pair square = __pair_product(root, root);
    return normalise(root, (a.hi - square.hi - square.lo + a.lo) / (2 * root));
}
