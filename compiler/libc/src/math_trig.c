/* Sine, cosine and tangent. An angle is a whole number of steps of pi/64 and a small remainder. */
#include "libm.h"

#define STEPS_PER_TURN 128
#define QUARTER_TURN (STEPS_PER_TURN / 4)
#define LIMBS 6 /* of 32 bits, in the fraction of a turn */

/* Below this, x is its own sine and tangent, and its cosine is 1. */
#define TINY 0x1p-27

/* 32 bits of 1 / (2 pi), the first of weight 2^-(position + 1). */
static unsigned long turn_bits(int position) {
    const unsigned *words = &__turns_per_radian[(position + 64) / 32];
    return ((unsigned long)words[0] << 32 | words[1]) << (position + 64) % 32 >> 32;
}

/*
 * Payne and Hanek's reduction, for any finite |x| > 0.02. Bits of 1 / (2 pi) that would only add
 * whole turns are skipped, and the next 192 multiply the significand in integer arithmetic.
 */
static long reduce_exactly(double x, struct pair *rest) {
    int exponent;
    unsigned long significand = (unsigned long)(long)(frexp(ABS(x), &exponent) * 0x1p53);
    unsigned long limbs[LIMBS], carry = 0;
    for (int i = LIMBS - 1; i >= 0; i--) {
        unsigned long bits = turn_bits(exponent - DBL_MANT_DIG + 32 * i);
        unsigned long low = bits * (significand & 0xffffffff) + (carry & 0xffffffff);
        limbs[i] = low & 0xffffffff;
        carry = bits * (significand >> 32) + (carry >> 32) + (low >> 32);
    }

    /* The top seven bits count steps. */
    long steps = (long)(limbs[0] + (1UL << 24)) >> 25;
    double weight = 0x1p-31; /* of the first limb's last bit, in half turns */
    struct pair half_turns = PAIR((double)((long)limbs[0] - (steps << 25)) * weight);
    for (int i = 1; i < LIMBS; i++) {
        weight *= 0x1p-32;
        half_turns = __pair_add(half_turns, PAIR((double)(long)limbs[i] * weight));
    }
    *rest = __pair_multiply(__pair_multiply(half_turns, PAIR_PI), PAIR(x < 0 ? -1 : 1));
    return x < 0 ? -steps : steps;
}

/* Cody and Waite's reduction, unless x is too large or too near a step for its 109 bits of pi. */
static inline long reduce(double x, double *hi, double *lo) {
    double n = NEAREST(x * (64 * M_1_PI));
    double first = x - n * TRIG_STEP_1, second = -n * TRIG_STEP_2, sum = first + second;
    if (ABS(x) < 0x1p20 && ABS(sum) >= TINY) {
        *hi = sum;
        *lo = SUM_ERROR(sum, first, second) - n * TRIG_STEP_3;
        return (long)n;
    }
    struct pair rest;
    long steps = reduce_exactly(x, &rest);
    *hi = rest.hi;
    *lo = rest.lo;
    return steps;
}

/*
 * sin(a + r) = sin a + r cos a + sin a (cos r - 1) + cos a (sin r - r), for a = steps * pi/64 and
 * r = hi + lo. Returns the leading part and leaves the rest in *tail.
 */
static inline double expand(long steps, double hi, double lo, double *tail) {
    const struct pair *sine = &__sin_table[steps & (STEPS_PER_TURN - 1)];
    const struct pair *cosine = &__sin_table[(steps + QUARTER_TURN) & (STEPS_PER_TURN - 1)];
    double r = hi + lo, r2 = r * r, r4 = r2 * r2, r_hi = HIGH_HALF(r), r_lo = hi - r_hi + lo;
    double sin_rest = r * r2 * ((r2 * (1.0 / 120) - 1.0 / 6) - r4 * (1.0 / 5040));
    double cos_rest = r2 * ((r2 * (1.0 / 24) - 0.5) + r4 * (r2 * (1.0 / 40320) - 1.0 / 720));
    double slope = cosine->hi * r_hi, sum = sine->hi + slope;
    *tail = (SUM_ERROR(sum, sine->hi, slope) + sine->lo + cosine->lo * r_hi) +
            ((cosine->hi + cosine->lo) * (r_lo + sin_rest) + (sine->hi + sine->lo) * cos_rest);
    return sum;
}

struct pair __pair_sin(long steps, struct pair x) {
    double tail, head = expand(steps, x.hi, x.lo, &tail);
    return __pair_sum(head, tail);
}

/* What all three functions give for an infinity or a NaN. */
static double undefined_at(double x) { return x != x ? x : __domain_error(-NAN); }

static inline double shifted_sine(double x, long shift) {
    if (!(ABS(x) <= DBL_MAX))
        return undefined_at(x);
    double hi, lo, tail;
    long steps = reduce(x, &hi, &lo);
    double head = expand(steps + shift, hi, lo, &tail);
    return head + tail;
}

double sin(double x) { return ABS(x) < TINY ? x : shifted_sine(x, 0); }
double cos(double x) { return ABS(x) < TINY ? 1 : shifted_sine(x, QUARTER_TURN); }

double tan(double x) {
    if (ABS(x) < TINY)
        return x;
    if (!isfinite(x))
        return undefined_at(x);
    struct pair rest;
    long steps = reduce(x, &rest.hi, &rest.lo);
    return __pair_divide(__pair_sin(steps, rest), __pair_sin(steps + QUARTER_TURN, rest)).hi;
}

void sincos(double x, double *sine, double *cosine) { *sine = sin(x), *cosine = cos(x); }
