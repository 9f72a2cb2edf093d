/*
 * Rewrites a random polynomial from its leaves up, by rules of algebra, into a new term. The rules
 * take over the terms that they are given, and free what they drop.
 */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

#define VARIABLES 3
#define MODULUS 7

typedef enum { NUMBER, VARIABLE, SUM, PRODUCT } Kind;

typedef struct Term {
    Kind kind;
    int value; /* A number below MODULUS, or a variable's index. */
    struct Term *left, *right;
} Term;

static Term *make(Kind kind, int value, Term *left, Term *right) {
    Term *term = malloc(sizeof *term);
    if (term == NULL)
        abort();
    *term = (Term){kind, value, left, right};
    return term;
}

static void discard(Term *term) {
    if (term == NULL)
        return;
    discard(term->left);
    discard(term->right);
    free(term);
}

static int equal(const Term *a, const Term *b) {
    if (a == NULL || b == NULL)
        return a == b;
    return a->kind == b->kind && a->value == b->value && equal(a->left, b->left) &&
           equal(a->right, b->right);
}

static int is_number(const Term *term, int value) {
    return term->kind == NUMBER && term->value == value;
}

static Term *keep(Term *kept, Term *dropped) {
    discard(dropped);
    return kept;
}

/* Returns a + b or a * b, where no rule applies within a or b. */
static Term *combine(Kind kind, Term *a, Term *b) {
    if (a->kind == NUMBER && b->kind == NUMBER) {
        a->value = (kind == SUM ? a->value + b->value : a->value * b->value) % MODULUS;
        return keep(a, b);
    }
    if (b->kind == NUMBER) /* x + 2 = 2 + x */
        return combine(kind, b, a);
    if (is_number(a, kind == SUM ? 0 : 1)) /* 0 + x = 1 * x = x */
        return keep(b, a);
    if (kind == PRODUCT && is_number(a, 0)) /* 0 * x = 0 */
        return keep(a, b);
    if (kind == SUM && equal(a, b)) /* x + x = 2 * x */
        return combine(PRODUCT, make(NUMBER, 2, NULL, NULL), keep(a, b));
    if (b->kind == kind && b->left->kind == NUMBER) { /* x + (2 + y) = 2 + (x + y) */
        Term *number = b->left, *rest = b->right;
        free(b);
        if (a->kind == NUMBER)
            return combine(kind, combine(kind, a, number), rest);
        return combine(kind, number, combine(kind, a, rest));
    }
    return make(kind, 0, a, b);
}

static Term *rewrite(const Term *term) {
    if (term->kind == NUMBER || term->kind == VARIABLE)
        return make(term->kind, term->value, NULL, NULL);
    Term *left = rewrite(term->left);
    Term *right = rewrite(term->right);
    return combine(term->kind, left, right);
}

static Term *random_term(int leaves) {
    if (leaves == 1 && random_below(3) == 0)
        return make(NUMBER, random_below(MODULUS), NULL, NULL);
    if (leaves == 1)
        return make(VARIABLE, random_below(VARIABLES), NULL, NULL);
    int on_left = 1 + leaves / 4 + random_below(leaves / 2);
    Term *left = random_term(on_left);
    Term *right = random_term(leaves - on_left);
    return make(random_below(2) ? SUM : PRODUCT, 0, left, right);
}

/* Appends the term in prefix order to the `count` symbols that are there. Returns the new count. */
static int spell(const Term *term, int *symbols, int count) {
    if (term == NULL)
        return count;
    symbols[count] = term->kind * MODULUS + term->value;
    return spell(term->right, symbols, spell(term->left, symbols, count + 1));
}

int main(int argc, char **argv) {
    int leaves;
    read_arguments(argc, argv, "LEAVES", &leaves);
    Term *term = random_term(leaves);

#pragma scop
    Term *simplified = rewrite(term);
#pragma endscop

    int *symbols = allocate(2 * leaves, sizeof *symbols);
    report_ints("symbols", symbols, spell(simplified, symbols, 0));
    free(symbols);
    discard(term);
    discard(simplified);
    return 0;
}
