/* Fused multiply-add, in integers: the exact sum, rounded once. */
#include "libm.h"

/* (high * 2^64 + low) * 2^exponent */
struct wide {
    unsigned long high, low;
    int exponent;
};

/* The significand of a finite nonzero x, with its leading bit at bit 62. */
static unsigned long significand_of(double x, int *exponent) {
    long bits = (long)(frexp(ABS(x), exponent) * 0x1p63);
    *exponent -= 63;
    return (unsigned long)bits;
}

static struct wide product_of(double x, double y) {
    int x_exponent, y_exponent;
    unsigned long a = significand_of(x, &x_exponent), b = significand_of(y, &y_exponent);
    unsigned long a_low = a & 0xffffffff, a_high = a >> 32, b_low = b & 0xffffffff,
                  b_high = b >> 32;
    unsigned long middle = a_high * b_low + a_low * b_high + (a_low * b_low >> 32);
    return (struct wide){a_high * b_high + (middle >> 32), a * b, x_exponent + y_exponent};
}

/* Shifts right to that exponent. The last bit records whether any were lost. */
static struct wide aligned_to(struct wide w, int exponent) {
    int count = exponent - w.exponent;
    for (; count >= 64; count -= 64)
        w = (struct wide){0, w.high | (w.low != 0)};
    if (count > 0) {
        w.low = w.high << (64 - count) | w.low >> count | (w.low << (64 - count) != 0);
        w.high >>= count;
    }
    w.exponent = exponent;
    return w;
}

/* To `digits` bits, of which none is worth less than 2^least. Ties go to even. */
static double rounded(struct wide w, int digits, int least) {
    while (!(w.high >> 62))
        w = (struct wide){w.high << 1 | w.low >> 63, w.low << 1, w.exponent - 1};
    int last = w.exponent + 127 - digits;
    last = last < least ? least : last;
    unsigned long quarters = aligned_to(w, last - 2).low;
    return ldexp((double)(long)((quarters + 1 + (quarters >> 2 & 1)) >> 2), last);
}

static double fused(double x, double y, double z, int digits, int least) {
    if (!isfinite(x) || !isfinite(y) || x == 0 || y == 0)
        return x * y + z;
    if (!isfinite(z))
        return z;
    if (z == 0)
        return x * y;
    struct wide a = product_of(x, y), b = product_of(z, 1);
    int exponent = a.exponent > b.exponent ? a.exponent : b.exponent;
    a = aligned_to(a, exponent);
    b = aligned_to(b, exponent);
    int opposed = ((x < 0) != (y < 0)) != (z < 0), negative = z < 0;
    if (a.high > b.high || (a.high == b.high && a.low > b.low)) {
        struct wide larger = a;
        a = b;
        b = larger;
        negative ^= opposed;
    }
    if (opposed)
        b = (struct wide){b.high - a.high - (b.low < a.low), b.low - a.low, exponent};
    else
        b = (struct wide){b.high + a.high + (b.low + a.low < a.low), b.low + a.low, exponent};
    if (b.high == 0 && b.low == 0)
        return 0;
    double magnitude = rounded(b, digits, least);
    return negative ? -magnitude : magnitude;
}

double fma(double x, double y, double z) {
    return fused(x, y, z, DBL_MANT_DIG, DBL_MIN_EXP - DBL_MANT_DIG);
}

float fmaf(float x, float y, float z) {
    return (float)fused(x, y, z, FLT_MANT_DIG, FLT_MIN_EXP - FLT_MANT_DIG);
}
