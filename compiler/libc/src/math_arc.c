/* Inverse trigonometric functions, each as the angle of a point. */
#include "libm.h"

/* Below this, x is its own arcsine and arctangent. */
#define TINY 0x1p-27

/* For 0 <= y <= x. Turns the point back by a tabulated angle, leaving a slope within 1/64. */
static struct pair angle_in_octant(struct pair y, struct pair x) {
    int j = (int)(32 * y.hi / x.hi + 0.5);
    struct pair tangent = PAIR(j * (1.0 / 32));
    struct pair slope = __pair_divide(__pair_subtract(y, __pair_multiply(tangent, x)),
                                      __pair_add(x, __pair_multiply(tangent, y)));
    double u = slope.hi, u2 = u * u;
    slope.lo += u * u2 * ((u2 * (1.0 / 5) - 1.0 / 3) + u2 * u2 * (u2 * (1.0 / 9) - 1.0 / 7));
    return __pair_add(__atan_table[j], slope);
}

/* The angle of (x, y), or of (-x, y) if `leftward`. Neither is negative, and one is near 1. */
static double angle(struct pair y, struct pair x, int leftward) {
    struct pair pi = PAIR_PI, result;
    if (y.hi <= x.hi)
        result = angle_in_octant(y, x);
    else
        result = __pair_subtract((struct pair){pi.hi / 2, pi.lo / 2}, angle_in_octant(x, y));
    return leftward ? __pair_subtract(pi, result).hi : result.hi;
}

double atan(double x) {
    if (!(ABS(x) >= TINY))
        return x;
    return copysign(ABS(x) > 0x1p60 ? M_PI_2 : angle(PAIR(ABS(x)), PAIR(1), 0), x);
}

double atan2(double y, double x) {
    if (isunordered(x, y))
        return x + y;
    double height = ABS(y), width = ABS(x);
    if (isinf(x) || isinf(y)) {
        height = isinf(y) != 0;
        width = isinf(x) != 0;
    }
    if (height == 0 || height * 0x1p60 < width)
        return copysign(signbit(x) ? M_PI : height == 0 ? 0 : height / width, y);
    if (width * 0x1p60 < height)
        return copysign(M_PI_2, y);
    int scale = -ilogb(width);
    return copysign(angle(PAIR(ldexp(height, scale)), PAIR(ldexp(width, scale)), x < 0), y);
}

/* sqrt(1 - x^2) */
static struct pair other_side(double x) {
    return __pair_sqrt(__pair_multiply(__pair_sum(1, -x), __pair_sum(1, x)));
}

double asin(double x) {
    if (!(ABS(x) >= TINY))
        return x;
    return ABS(x) > 1 ? __domain_error(NAN) : copysign(angle(PAIR(ABS(x)), other_side(x), 0), x);
}

double acos(double x) {
    if (x != x)
        return x;
    return ABS(x) > 1 ? __domain_error(NAN) : angle(other_side(x), PAIR(ABS(x)), x < 0);
}
