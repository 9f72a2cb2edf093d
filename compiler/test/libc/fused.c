/* fma and remquo on awkward arguments, and the type-generic macros. */
#include <stdio.h>
#include <string.h>
#include <tgmath.h>

#ifndef ROUNDS
#define ROUNDS 1500
#endif

static unsigned long state = 1, digest;

static unsigned long next(void) {
    state = state * 6364136223846793005 + 1442695040888963407;
    return state >> 11;
}

/* Short significands make ties, and a wide spread makes overflows and subnormals. */
static double number(int spread) {
    double whole = (double)(next() >> next() % 54);
    return scalbln(next() % 3 ? whole : -whole, (long)(next() % (2 * spread)) - spread - 40);
}

static void add(double x) {
    unsigned long bits;
    memcpy(&bits, &x, sizeof bits);
    digest = (digest ^ digest >> 29) * 31 + (x != x ? 1 : bits);
}

int main(void) {
    static const int spreads[] = {4, 80, 600};
    for (int i = 0; i < ROUNDS; i++) {
        double x = number(spreads[i % 3]), y = number(spreads[i % 3]);
        double z = i % 5 ? number(2 * spreads[i % 3]) : -x * y;
        int quotient = 0;
        add(fma(x, y, z));
        add(fma((float)x, (float)y, (float)z));
        add(remquo(x, z, &quotient));
        add(quotient);
    }
    printf("%lx\n", digest);
    printf("%a %a\n", fma(0x1p1023, 2, -0x1p1023), fma(0x1p-1074, -0.5, 0));
    printf("%a %a\n", nexttoward(1.0f, 1 + 0x1p-50L), nexttoward(1.0, 0));
    printf("%zu %zu %zu\n", sizeof sqrt(2.0f), sizeof pow(2.0f, 2), sizeof ldexp(1.0f, 3));
    return 0;
}
