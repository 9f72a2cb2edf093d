/* Families of permutation groups whose orders are known, and the questions asked of each. */
#include <stdio.h>

#include "algebra.h"

enum { TRIALS_PER_POINT = 3, SET_SIZE = 3, BLOCK_SIZE = 4 };

static Value cycle(int degree, int first, int length) {
    Value result = identity_permutation(degree);
    for (int i = 0; i < length; i++)
        IMAGES(result)[first + i] = (Point)(first + (i + 1) % length);
    return result;
}

/* One step of product replacement: a member of the pool is multiplied by another. */
static Value random_element(Value pool, Random *random) {
    int i = random_below(random, LENGTH(pool)), j = random_below(random, LENGTH(pool) - 1);
    Value element = product(ELEMENT(pool, i), ELEMENT(pool, j + (j >= i)));
    set_element(pool, i, element);
    return element;
}

/* Tests random members, and the same with two points swapped. Returns the greatest order met. */
static int sample_elements(Value generators, Value chain, Random *random, uint64_t *digest) {
    Value pool = new_list(0), order = chain_order(chain);
    for (int i = 0; i < 3 * LENGTH(generators); i++)
        append(pool, ELEMENT(generators, i % LENGTH(generators)));
    int degree = DEGREE(ELEMENT(pool, 0)), greatest = 1;
    for (int trial = 0; trial < TRIALS_PER_POINT * degree; trial++) {
        Scope scope = open_scope();
        Value element = random_element(pool, random), period = permutation_order(element);
        if (!chain_contains(chain, element) || integer_remainder(order, period) != ZERO)
            fatal("a product of generators is not in their group");
        if (IS_SMALL(period))
            greatest = MAX(greatest, (int)FROM_SMALL(period));
        Value swap = cycle(degree, random_below(random, degree - 1), 2);
        *digest = digest_word(digest_value(*digest, period),
                              chain_contains(chain, product(element, swap)));
        close_scope(scope, NULL);
    }
    return greatest;
}

static uint64_t study_group(Value generators, Value known_order, Random *random, uint64_t digest) {
    int degree = DEGREE(ELEMENT(generators, 0));
    Value renaming = random_permutation(degree, random);
    for (int i = 0; i < LENGTH(generators); i++)
        set_element(generators, i, image(ELEMENT(generators, i), renaming));

    Value chain = stabiliser_chain(generators), order = chain_order(chain);
    if (!equal(order, known_order))
        fatal("a stabiliser chain has the wrong order");
    int greatest = sample_elements(generators, chain, random, &digest);

    Value set = new_list(0);
    for (int point = 0; point < MIN(SET_SIZE, degree); point++)
        append(set, TO_SMALL(point));
    Value sets = orbit(generators, set);
    if (integer_remainder(order, TO_SMALL(LENGTH(sets))) != ZERO)
        fatal("an orbit's length does not divide its group's order");

    printf("degree %d, base %d, orbit of %d triples, an element of order %d, order ", degree,
           LENGTH(chain), LENGTH(sets), greatest);
    print_integer(order);
    return digest_value(digest_value(digest, order), sets);
}

/* The even permutations of `size` points. */
uint64_t study_alternating(int size, Random *random, uint64_t digest) {
    Value generators = new_list(0);
    append(generators, cycle(size, 0, 3));
    append(generators, size % 2 == 1 ? cycle(size, 0, size) : cycle(size, 1, size - 1));
    return study_group(generators, quotient(factorial(size), TO_SMALL(2)), random, digest);
}

/* The permutations that keep `size` blocks of points together. */
uint64_t study_wreath(int size, Random *random, uint64_t digest) {
    int degree = size * BLOCK_SIZE;
    Value generators = new_list(0), order = power(factorial(BLOCK_SIZE), size);
    append(generators, cycle(degree, 0, 2));
    append(generators, cycle(degree, 0, BLOCK_SIZE));
    append(generators, power(cycle(degree, 0, 2 * BLOCK_SIZE), BLOCK_SIZE));
    append(generators, power(cycle(degree, 0, degree), BLOCK_SIZE));
    return study_group(generators, product(order, factorial(size)), random, digest);
}

/* PSL(2, p) on the projective line, for the first prime from `size`. The point p is infinity. */
uint64_t study_projective(int size, Random *random, uint64_t digest) {
    int p = size;
    while (!is_prime(p))
        p++;
    Value generators = new_list(0), flip = identity_permutation(p + 1);
    IMAGES(flip)[0] = (Point)p;
    IMAGES(flip)[p] = 0;
    for (int x = 1; x < p; x++) {
        int y = 1;
        while (x * y % p != p - 1)
            y++;
        IMAGES(flip)[x] = (Point)y;
    }
    append(generators, flip);
    append(generators, cycle(p + 1, 0, p));
    return study_group(generators, integer_from((int64_t)p * (p * p - 1) / 2), random, digest);
}

/* GL(size, 2) on the vectors of bits other than zero. The vector v is the point v - 1. */
uint64_t study_linear(int size, Random *random, uint64_t digest) {
    int degree = (1 << size) - 1;
    Value generators = new_list(0), order = ONE;
    Value rotation = identity_permutation(degree), shear = identity_permutation(degree);
    for (int v = 1; v <= degree; v++) {
        IMAGES(rotation)[v - 1] = (Point)(((v << 1 | v >> (size - 1)) & degree) - 1);
        IMAGES(shear)[v - 1] = (Point)((v ^ (v >> 1 & 1)) - 1);
    }
    append(generators, rotation);
    append(generators, shear);
    for (int i = 0; i < size; i++)
        order = product(order, TO_SMALL((1 << size) - (1 << i)));
    return study_group(generators, order, random, digest);
}
