/*
 * Integers of any size. A large one has its sign in its type, and its magnitude in 16-bit digits,
 * the lowest first. The methods are those of long arithmetic on paper.
 */
#include <stdio.h>
#include <string.h>

#include "algebra.h"

typedef uint16_t Digit;

enum { DIGIT_BITS = 16, DIGIT_MASK = 0xffff, MAX_DIGITS = 1024 };

/* A number to work on, outside the workspace so that it cannot move. Zero has no digits. */
typedef struct {
    bool negative;
    int length;
    Digit digits[MAX_DIGITS + 1];
} Number;

static void set_number(Number *number, int64_t value) {
    number->negative = value < 0;
    number->length = 0;
    for (uint64_t rest = value < 0 ? -value : value; rest != 0; rest >>= DIGIT_BITS)
        number->digits[number->length++] = (Digit)rest;
}

static void unpack(Number *number, Value value) {
    if (IS_SMALL(value)) {
        set_number(number, FROM_SMALL(value));
        return;
    }
    number->negative = TYPE_OF(value) == NEGATIVE;
    number->length = SIZE_OF(value) / sizeof(Digit);
    memcpy(number->digits, CONTENTS(value), SIZE_OF(value));
}

static void trim(Number *number) {
    while (number->length > 0 && number->digits[number->length - 1] == 0)
        number->length--;
}

static void check_length(int length) {
    if (length > MAX_DIGITS)
        fatal("an integer has more than %d bits", MAX_DIGITS * DIGIT_BITS);
}

static Value pack(Number *number) {
    trim(number);
    if (number->length <= 2) {
        int64_t magnitude = 0;
        for (int i = number->length - 1; i >= 0; i--)
            magnitude = magnitude << DIGIT_BITS | number->digits[i];
        if (magnitude <= MAX_SMALL)
            return TO_SMALL(number->negative ? -magnitude : magnitude);
    }
    check_length(number->length);
    Value value = new_bag(number->negative ? NEGATIVE : POSITIVE, number->length * sizeof(Digit));
    memcpy(CONTENTS(value), number->digits, SIZE_OF(value));
    return value;
}

Value integer_from(int64_t value) {
    if (value >= -MAX_SMALL && value <= MAX_SMALL)
        return TO_SMALL(value);
    Number number;
    set_number(&number, value);
    return pack(&number);
}

int integer_sign(Value a) {
    if (IS_SMALL(a))
        return (FROM_SMALL(a) > 0) - (FROM_SMALL(a) < 0);
    return TYPE_OF(a) == NEGATIVE ? -1 : 1;
}

Value integer_negation(Value a) {
    if (IS_SMALL(a))
        return TO_SMALL(-FROM_SMALL(a));
    Value result = new_bag(TYPE_OF(a) == NEGATIVE ? POSITIVE : NEGATIVE, SIZE_OF(a));
    memcpy(CONTENTS(result), CONTENTS(a), SIZE_OF(a));
    return result;
}

static bool is_smaller(const Number *a, const Number *b) {
    if (a->length != b->length)
        return a->length < b->length;
    for (int i = a->length - 1; i >= 0; i--)
        if (a->digits[i] != b->digits[i])
            return a->digits[i] < b->digits[i];
    return false;
}

/* These two work in place on runs of digits, and return the carry or borrow out of the top. */
static Digit add_digits(Digit *to, int length, const Digit *from, int count) {
    uint32_t carry = 0;
    for (int i = 0; i < count || (carry != 0 && i < length); i++) {
        carry += to[i] + (i < count ? from[i] : 0);
        to[i] = (Digit)carry;
        carry >>= DIGIT_BITS;
    }
    return (Digit)carry;
}

static Digit subtract_digits(Digit *to, int length, const Digit *from, int count) {
    int borrow = 0;
    for (int i = 0; i < count || (borrow != 0 && i < length); i++) {
        int digit = to[i] - (i < count ? from[i] : 0) - borrow;
        to[i] = (Digit)digit;
        borrow = digit < 0;
    }
    return (Digit)borrow;
}

/* Writes count + 1 digits. */
static void scale_digits(Digit *to, const Digit *from, int count, uint32_t factor) {
    uint32_t carry = 0;
    for (int i = 0; i < count; i++) {
        carry += from[i] * factor;
        to[i] = (Digit)carry;
        carry >>= DIGIT_BITS;
    }
    to[count] = (Digit)carry;
}

Value integer_sum(Value a, Value b) {
    if (BOTH_SMALL(a, b))
        return integer_from(FROM_SMALL(a) + FROM_SMALL(b));
    Number x, y;
    unpack(&x, a);
    unpack(&y, b);
    Number *larger = is_smaller(&x, &y) ? &y : &x, *smaller = larger == &x ? &y : &x;
    if (x.negative == y.negative) {
        Digit carry = add_digits(larger->digits, larger->length, smaller->digits, smaller->length);
        larger->digits[larger->length++] = carry;
    } else {
        subtract_digits(larger->digits, larger->length, smaller->digits, smaller->length);
    }
    return pack(larger);
}

Value integer_product(Value a, Value b) {
    if (BOTH_SMALL(a, b))
        return integer_from(FROM_SMALL(a) * FROM_SMALL(b));
    Number x, y, result;
    unpack(&x, a);
    unpack(&y, b);
    result.negative = x.negative != y.negative;
    result.length = x.length + y.length;
    check_length(result.length);
    memset(result.digits, 0, y.length * sizeof(Digit));
    for (int i = 0; i < x.length; i++) {
        uint32_t factor = x.digits[i], carry = 0;
        for (int j = 0; j < y.length; j++) {
            carry += factor * y.digits[j] + result.digits[i + j];
            result.digits[i + j] = (Digit)carry;
            carry >>= DIGIT_BITS;
        }
        result.digits[i + y.length] = (Digit)carry;
    }
    return pack(&result);
}

/* Divides in place, and returns the remainder. */
static uint32_t divide_by_digit(Number *number, uint32_t divisor) {
    uint32_t rest = 0;
    for (int i = number->length - 1; i >= 0; i--) {
        rest = rest << DIGIT_BITS | number->digits[i];
        number->digits[i] = (Digit)(rest / divisor);
        rest -= number->digits[i] * divisor;
    }
    trim(number);
    return rest;
}

/* Divides magnitudes, leaving the remainder in `rest`. */
static void divide(Number *rest, const Number *divisor, Number *result) {
    int length = divisor->length;
    if (length == 0)
        fatal("division by zero");
    result->negative = rest->negative != divisor->negative;
    result->length = MAX(rest->length - length + 1, 0);
    rest->digits[rest->length] = 0;

    /* A guess from three digits over two is never too small, and at most one too large. */
    int below = MIN(length, 2);
    uint64_t leading = divisor->digits[length - 1];
    if (below == 2)
        leading = leading << DIGIT_BITS | divisor->digits[length - 2];
    for (int i = result->length - 1; i >= 0; i--) {
        Digit *window = rest->digits + i, multiple[MAX_DIGITS + 1];
        uint64_t top = 0;
        for (int j = 0; j <= below; j++)
            top = top << DIGIT_BITS | window[length - j];
        uint64_t estimate = top / leading;
        uint32_t guess = (uint32_t)MIN(estimate, DIGIT_MASK);
        scale_digits(multiple, divisor->digits, length, guess);
        if (subtract_digits(window, length + 1, multiple, length + 1) != 0) {
            add_digits(window, length + 1, divisor->digits, length);
            guess--;
        }
        result->digits[i] = (Digit)guess;
    }
    trim(rest);
}

/* The quotient is rounded toward zero, and the remainder has the sign of `a`. */
Value integer_quotient(Value a, Value b) {
    if (b == ONE)
        return a;
    if (BOTH_SMALL(a, b) && b != ZERO)
        return TO_SMALL(FROM_SMALL(a) / FROM_SMALL(b));
    Number x, y, result;
    unpack(&x, a);
    unpack(&y, b);
    divide(&x, &y, &result);
    return pack(&result);
}

Value integer_remainder(Value a, Value b) {
    if (BOTH_SMALL(a, b) && b != ZERO)
        return TO_SMALL(FROM_SMALL(a) % FROM_SMALL(b));
    Number x, y, result;
    unpack(&x, a);
    unpack(&y, b);
    divide(&x, &y, &result);
    return pack(&x);
}

Value integer_gcd(Value a, Value b) {
    Scope scope = open_scope();
    while (b != ZERO) {
        Value rest = integer_remainder(a, b);
        a = close_scope(scope, b);
        b = hold(rest);
    }
    return close_scope(scope, integer_sign(a) < 0 ? integer_negation(a) : a);
}

/* A long number is shown by its ends and its length. */
void print_integer(Value a) {
    enum { END_LENGTH = 12 };
    char text[5 * MAX_DIGITS + 4], *end = text + sizeof text - 1, *start = end;
    Number number;
    unpack(&number, a);
    *end = '\0';
    do {
        uint32_t group = divide_by_digit(&number, 10000);
        for (int i = 0; i < 4; i++, group /= 10)
            *--start = (char)('0' + group % 10);
    } while (number.length > 0);
    while (*start == '0' && start + 1 < end)
        start++;
    if (number.negative)
        putchar('-');
    if (end - start <= 3 * END_LENGTH)
        printf("%s", start);
    else
        printf("%.*s...%s (%d digits)", END_LENGTH, start, end - END_LENGTH, (int)(end - start));
}
