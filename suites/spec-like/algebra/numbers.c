/* Problems in exact arithmetic, each checked by a second route to its answer. */
#include <stdio.h>

#include "algebra.h"

enum { MAX_ENTRY = 9, RECURRENCE_ORDER = 4 };

bool is_prime(int number) {
    for (int divisor = 2; divisor * divisor <= number; divisor++)
        if (number % divisor == 0)
            return false;
    return number >= 2;
}

Value factorial(int number) {
    Scope scope = open_scope();
    Value result = ONE;
    for (int factor = 2; factor <= number; factor++)
        result = close_scope(scope, product(result, TO_SMALL(factor)));
    return result;
}

static Value next_pascal_row(Value row) {
    Value next = new_list(0);
    append(next, ONE);
    for (int i = 1; i < LENGTH(row); i++)
        append(next, sum(ELEMENT(row, i - 1), ELEMENT(row, i)));
    append(next, ONE);
    return next;
}

/* By von Staudt and Clausen, B(n) and 1/p for each prime p with p - 1 dividing n sum to an integer.
 */
static void check_bernoulli(Value number, int n) {
    for (int divisor = 1; divisor <= n; divisor++)
        if (n % divisor == 0 && is_prime(divisor + 1))
            number = sum(number, inverse(TO_SMALL(divisor + 1)));
    if (TYPE_OF(number) == FRACTION)
        fatal("Bernoulli number %d has the wrong denominator", n);
}

/* The Bernoulli numbers to B(2 size). Weighted by row n + 1 of Pascal's triangle, those to B(n) sum
 * to 0. */
uint64_t study_bernoulli(int size, Random *random, uint64_t digest) {
    (void)random;
    Value numbers = new_list(0), row = new_list(0);
    append(numbers, ONE);
    Scope scope = open_scope();
    row = next_pascal_row(row);
    for (int n = 1; n <= 2 * size; n++) {
        Value total = ZERO;
        row = close_scope(scope, next_pascal_row(row));
        for (int k = 0; k < n && (n == 1 || n % 2 == 0); k++)
            if (ELEMENT(numbers, k) != ZERO)
                total = sum(total, product(ELEMENT(row, k), ELEMENT(numbers, k)));
        append(numbers, quotient(total, TO_SMALL(-n - 1)));
        if (n % 2 == 0)
            check_bernoulli(ELEMENT(numbers, n), n);
    }
    print_integer(NUMERATOR(ELEMENT(numbers, 2 * size)));
    printf(" / ");
    print_integer(DENOMINATOR(ELEMENT(numbers, 2 * size)));
    return digest_value(digest, numbers);
}

static Value random_vector(int length, Random *random) {
    Value vector = new_list(length);
    for (int i = 0; i < length; i++)
        set_element(vector, i, TO_SMALL(random_below(random, 2 * MAX_ENTRY + 1) - MAX_ENTRY));
    return vector;
}

/* Inverts a random matrix. The inverse times the determinant is the adjugate. */
uint64_t study_matrix(int size, Random *random, uint64_t digest) {
    Value matrix = new_list(size), volume = ZERO;
    while (volume == ZERO) {
        for (int row = 0; row < size; row++)
            set_element(matrix, row, random_vector(size, random));
        volume = determinant(matrix);
    }
    Value adjugate = product(volume, inverse(matrix));
    Value expected = product(volume, identity_like(matrix));
    if (!equal(product(matrix, adjugate), expected))
        fatal("a matrix times its inverse is not the identity");
    printf("determinant ");
    print_integer(volume);
    return digest_value(digest, adjugate);
}

/* Steps a random linear recurrence `size` times, and leaps there by a power of its matrix. */
uint64_t study_recurrence(int size, Random *random, uint64_t digest) {
    Value step = matrix_identity(new_list(RECURRENCE_ORDER));
    for (int row = 0; row < RECURRENCE_ORDER - 1; row++)
        set_element(step, row, ELEMENT(step, row + 1));
    set_element(step, RECURRENCE_ORDER - 1, random_vector(RECURRENCE_ORDER, random));
    Value start = random_vector(RECURRENCE_ORDER, random), state = start;
    Scope scope = open_scope();
    for (int i = 0; i < size; i++)
        state = close_scope(scope, product(state, step));
    if (!equal(state, product(start, power(step, size))))
        fatal("a recurrence and the power of its matrix disagree");
    print_integer(ELEMENT(state, 0));
    return digest_value(digest, state);
}
