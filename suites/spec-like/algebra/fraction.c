/* Fractions in lowest terms, with denominators above 1. Common factors go before multiplying. */
#include "algebra.h"

static Value numerator_of(Value a) {
    return TYPE_OF(a) == FRACTION ? NUMERATOR(a) : a;
}

static Value denominator_of(Value a) {
    return TYPE_OF(a) == FRACTION ? DENOMINATOR(a) : ONE;
}

static Value new_fraction(Value numerator, Value denominator) {
    if (denominator == ONE || numerator == ZERO)
        return numerator;
    Value fraction = new_bag(FRACTION, 2 * sizeof(Value));
    NUMERATOR(fraction) = numerator;
    DENOMINATOR(fraction) = denominator;
    return fraction;
}

Value fraction_sum(Value a, Value b) {
    Scope scope = open_scope();
    Value common = integer_gcd(denominator_of(a), denominator_of(b));
    Value only_a = integer_quotient(denominator_of(a), common);
    Value only_b = integer_quotient(denominator_of(b), common);
    Value top = product(numerator_of(a), only_b);
    top = sum(top, product(numerator_of(b), only_a));
    Value cancelled = integer_gcd(top, common);
    Value bottom = product(only_a, integer_quotient(denominator_of(b), cancelled));
    return close_scope(scope, new_fraction(integer_quotient(top, cancelled), bottom));
}

Value fraction_product(Value a, Value b) {
    Scope scope = open_scope();
    Value first = integer_gcd(numerator_of(a), denominator_of(b));
    Value second = integer_gcd(numerator_of(b), denominator_of(a));
    Value top = integer_quotient(numerator_of(a), first);
    Value bottom = integer_quotient(denominator_of(a), second);
    top = product(top, integer_quotient(numerator_of(b), second));
    bottom = product(bottom, integer_quotient(denominator_of(b), first));
    return close_scope(scope, new_fraction(top, bottom));
}

Value fraction_negation(Value a) {
    return new_fraction(negation(numerator_of(a)), denominator_of(a));
}

Value fraction_inverse(Value a) {
    Value top = denominator_of(a), bottom = numerator_of(a);
    if (bottom == ZERO)
        fatal("division by zero");
    if (integer_sign(bottom) < 0) {
        top = negation(top);
        bottom = negation(bottom);
    }
    return new_fraction(top, bottom);
}
