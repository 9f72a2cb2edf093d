/* The tables of methods, and the operations that consult them. */
#include <string.h>

#include "algebra.h"

static const char *const type_names[TYPE_COUNT] = {
    "small integer", "positive integer", "negative integer", "fraction", "permutation", "list"};

static Value number_identity(Value a) {
    (void)a;
    return ONE;
}

/* Numbers are kept in one form only, so equal ones have the same type and bytes. */
static bool bytes_equal(Value a, Value b) {
    return SIZE_OF(a) == SIZE_OF(b) && memcmp(CONTENTS(a), CONTENTS(b), SIZE_OF(a)) == 0;
}

static uint64_t digest_small(uint64_t digest, Value a) {
    return digest_word(digest, (uint64_t)FROM_SMALL(a));
}

static uint64_t digest_contents(uint64_t digest, Value a) {
    return digest_bytes(digest + TYPE_OF(a), CONTENTS(a), SIZE_OF(a));
}

static const struct {
    Unary *negation, *inverse, *identity;
    Equality *equal;
    Hasher *digest;
} methods[TYPE_COUNT] = {
    [SMALL] = {integer_negation, fraction_inverse, number_identity, NULL, digest_small},
    [POSITIVE] = {integer_negation, fraction_inverse, number_identity, bytes_equal,
                  digest_contents},
    [NEGATIVE] = {integer_negation, fraction_inverse, number_identity, bytes_equal,
                  digest_contents},
    [FRACTION] = {fraction_negation, fraction_inverse, number_identity, slots_equal, digest_slots},
    [PERMUTATION] = {NULL, permutation_inverse, permutation_identity, bytes_equal, digest_contents},
    [LIST] = {list_negation, matrix_inverse, matrix_identity, slots_equal, digest_slots},
};

static Binary *const sums[TYPE_COUNT][TYPE_COUNT] = {
    [SMALL] = {integer_sum, integer_sum, integer_sum, fraction_sum},
    [POSITIVE] = {integer_sum, integer_sum, integer_sum, fraction_sum},
    [NEGATIVE] = {integer_sum, integer_sum, integer_sum, fraction_sum},
    [FRACTION] = {fraction_sum, fraction_sum, fraction_sum, fraction_sum},
    [LIST] = {[LIST] = list_sum},
};

static Binary *const products[TYPE_COUNT][TYPE_COUNT] = {
    [SMALL] = {integer_product, integer_product, integer_product, fraction_product, NULL,
               scalar_product},
    [POSITIVE] = {integer_product, integer_product, integer_product, fraction_product, NULL,
                  scalar_product},
    [NEGATIVE] = {integer_product, integer_product, integer_product, fraction_product, NULL,
                  scalar_product},
    [FRACTION] = {fraction_product, fraction_product, fraction_product, fraction_product, NULL,
                  scalar_product},
    [PERMUTATION] = {[PERMUTATION] = permutation_product},
    [LIST] = {[LIST] = list_product},
};

static Binary *const images[TYPE_COUNT][TYPE_COUNT] = {
    [SMALL] = {[PERMUTATION] = point_image},
    [PERMUTATION] = {[PERMUTATION] = permutation_conjugate},
    [LIST] = {[PERMUTATION] = set_image},
};

static Value apply_unary(Unary *method, const char *name, Value a) {
    if (method == NULL)
        fatal("a %s has no %s", type_names[TYPE_OF(a)], name);
    return method(a);
}

static Value apply_binary(Binary *const table[][TYPE_COUNT], const char *name, Value a, Value b) {
    Binary *method = table[TYPE_OF(a)][TYPE_OF(b)];
    if (method == NULL)
        fatal("a %s and a %s have no %s", type_names[TYPE_OF(a)], type_names[TYPE_OF(b)], name);
    return method(a, b);
}

Value negation(Value a) {
    return apply_unary(methods[TYPE_OF(a)].negation, "negation", a);
}

Value inverse(Value a) {
    return apply_unary(methods[TYPE_OF(a)].inverse, "inverse", a);
}

Value identity_like(Value a) {
    return apply_unary(methods[TYPE_OF(a)].identity, "identity", a);
}

Value sum(Value a, Value b) {
    if (BOTH_SMALL(a, b))
        return integer_from(FROM_SMALL(a) + FROM_SMALL(b));
    return apply_binary(sums, "sum", a, b);
}

Value product(Value a, Value b) {
    return apply_binary(products, "product", a, b);
}

Value quotient(Value a, Value b) {
    return product(a, inverse(b));
}

Value image(Value a, Value b) {
    return apply_binary(images, "image", a, b);
}

bool equal(Value a, Value b) {
    if (a == b)
        return true;
    if (IS_SMALL(a) || TYPE_OF(a) != TYPE_OF(b))
        return false;
    return methods[TYPE_OF(a)].equal(a, b);
}

uint64_t digest_value(uint64_t digest, Value a) {
    return methods[TYPE_OF(a)].digest(digest, a);
}

Value power(Value base, int exponent) {
    if (exponent == 0)
        return identity_like(base);
    if (exponent == 1)
        return base;
    Scope scope = open_scope();
    Value root = power(base, exponent / 2), square = product(root, root);
    return close_scope(scope, exponent % 2 == 0 ? square : product(square, base));
}
