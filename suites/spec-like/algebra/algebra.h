/*
 * The kernel of a computer algebra system. A value is one word: a small integer with its low bit
 * set, or the handle of a bag in a garbage-collected workspace. Operations look up their method in
 * a table by the types of their operands. Like any such kernel, it has one workspace to a process.
 */
#ifndef ALGEBRA_H
#define ALGEBRA_H

#include <stdbool.h>

#include "../common/support.h"

typedef enum { SMALL, POSITIVE, NEGATIVE, FRACTION, PERMUTATION, LIST, TYPE_COUNT } Type;

typedef struct Handle *Value; /* NULL for none */

/* A bag's contents follow its header. Any allocation may move them, but never the handle. */
typedef struct {
    Value handle; /* NULL once the contents have gone elsewhere */
    uint32_t size;
    uint8_t type;
    bool marked;
} Header;

struct Handle {
    Header *bag;
    struct Handle *next; /* when free, or waiting to be scanned */
};

/* The product of two small integers fits an int64_t. */
#define MAX_SMALL 0x3fffffff
#define IS_SMALL(value) (((uintptr_t)(value)&1) != 0)
#define BOTH_SMALL(a, b) (((uintptr_t)(a) & (uintptr_t)(b)&1) != 0)
#define TO_SMALL(number) ((Value)((intptr_t)(number)*2 + 1))
#define FROM_SMALL(value) ((int64_t)((intptr_t)(value) >> 1))
#define ZERO TO_SMALL(0)
#define ONE TO_SMALL(1)

#define TYPE_OF(value) (IS_SMALL(value) ? SMALL : (Type)(value)->bag->type)
#define SIZE_OF(value) ((value)->bag->size)
#define CONTENTS(value) ((void *)((value)->bag + 1))
#define SLOTS(value) ((Value *)CONTENTS(value))

/* A list keeps its length in its first slot, and may have room to spare. */
#define LENGTH(list) ((int)FROM_SMALL(SLOTS(list)[0]))
#define ELEMENT(list, index) (SLOTS(list)[(index) + 1])

#define NUMERATOR(fraction) (SLOTS(fraction)[0])
#define DENOMINATOR(fraction) (SLOTS(fraction)[1])

typedef uint16_t Point;
#define DEGREE(permutation) ((int)(SIZE_OF(permutation) / sizeof(Point)))
#define IMAGES(permutation) ((Point *)CONTENTS(permutation))

/*
 * workspace.c: a new bag is held until the scope that it was made in closes. After that it lasts
 * only while a held bag leads to it.
 */
typedef int Scope;

void open_workspace(size_t size);
void close_workspace(void);
int collection_count(void);
Value new_bag(Type type, size_t size); /* full of zeros */
void resize_bag(Value value, size_t size);
Scope open_scope(void);
/* Returns `result`, now held by the enclosing scope. */
Value close_scope(Scope scope, Value result);
Value hold(Value value);

/* dispatch.c */
typedef Value Unary(Value a);
typedef Value Binary(Value a, Value b);
typedef bool Equality(Value a, Value b);
typedef uint64_t Hasher(uint64_t digest, Value a);

Binary sum, product, quotient;
/* The image of a point, a sorted list of points or a permutation under a permutation. */
Binary image;
Unary negation, inverse, identity_like;
Equality equal;
Hasher digest_value;
Value power(Value base, int exponent);

/* integer.c */
Value integer_from(int64_t number);
Binary integer_sum, integer_product, integer_quotient, integer_remainder, integer_gcd;
Unary integer_negation;
int integer_sign(Value a);
void print_integer(Value a);

/* fraction.c: the operands may be integers, and so is a result that can be. */
Binary fraction_sum, fraction_product;
Unary fraction_negation, fraction_inverse;

/* permutation.c: operands have the same degree, and a product applies its left one first. */
Value identity_permutation(int degree);
Value random_permutation(int degree, Random *random);
int first_moved_point(Value permutation); /* the degree, if none */
Binary permutation_product, permutation_conjugate, point_image, set_image;
Unary permutation_inverse, permutation_identity, permutation_order;

/* list.c: vectors are lists, and matrices are lists of rows. */
Value new_list(int length);
void set_element(Value list, int index, Value element);
void append(Value list, Value element);
Binary list_sum, list_product, scalar_product;
Unary list_negation, matrix_inverse, matrix_identity, determinant;
Equality slots_equal;
Hasher digest_slots;

/* group.c: a group is a list of generators, and a chain is a list of levels. */
Value orbit(Value generators, Value seed);
Value stabiliser_chain(Value generators);
Value chain_order(Value chain);
bool chain_contains(Value chain, Value permutation);

/* problems.c and numbers.c: each solves a problem, checks the answer and folds it into the digest.
 */
typedef uint64_t Problem(int size, Random *random, uint64_t digest);

Problem study_wreath, study_projective, study_linear, study_alternating;
Problem study_bernoulli, study_matrix, study_recurrence;
bool is_prime(int number);
Value factorial(int number);

#endif
