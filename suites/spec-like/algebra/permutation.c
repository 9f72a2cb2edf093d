/* Permutations of the points from 0, as tables of their images. */
#include "algebra.h"

static Value new_permutation(int degree) {
    return new_bag(PERMUTATION, degree * sizeof(Point));
}

Value identity_permutation(int degree) {
    Value result = new_permutation(degree);
    Point *images = IMAGES(result);
    for (int point = 0; point < degree; point++)
        images[point] = (Point)point;
    return result;
}

Value permutation_identity(Value a) {
    return identity_permutation(DEGREE(a));
}

Value random_permutation(int degree, Random *random) {
    Value result = new_permutation(degree);
    Point *images = IMAGES(result);
    for (int point = 0; point < degree; point++) {
        int other = random_below(random, point + 1);
        images[point] = images[other];
        images[other] = (Point)point;
    }
    return result;
}

int first_moved_point(Value permutation) {
    const Point *images = IMAGES(permutation);
    int point = 0, degree = DEGREE(permutation);
    while (point < degree && images[point] == point)
        point++;
    return point;
}

static int common_degree(Value a, Value b) {
    if (DEGREE(a) != DEGREE(b))
        fatal("permutations of %d and %d points do not combine", DEGREE(a), DEGREE(b));
    return DEGREE(a);
}

Value permutation_product(Value a, Value b) {
    int degree = common_degree(a, b);
    Value result = new_permutation(degree);
    const Point *first = IMAGES(a), *second = IMAGES(b);
    Point *images = IMAGES(result);
    for (int point = 0; point < degree; point++)
        images[point] = second[first[point]];
    return result;
}

Value permutation_conjugate(Value a, Value b) {
    int degree = common_degree(a, b);
    Value result = new_permutation(degree);
    const Point *old = IMAGES(a), *renamed = IMAGES(b);
    Point *images = IMAGES(result);
    for (int point = 0; point < degree; point++)
        images[renamed[point]] = renamed[old[point]];
    return result;
}

Value permutation_inverse(Value a) {
    int degree = DEGREE(a);
    Value result = new_permutation(degree);
    const Point *forward = IMAGES(a);
    Point *images = IMAGES(result);
    for (int point = 0; point < degree; point++)
        images[forward[point]] = (Point)point;
    return result;
}

/* The least common multiple of the lengths of the cycles. */
Value permutation_order(Value a) {
    Scope scope = open_scope();
    Value order = ONE, seen = new_permutation(DEGREE(a));
    for (int start = 0; start < DEGREE(a); start++) {
        int length = 0;
        for (int point = start; !IMAGES(seen)[point]; point = IMAGES(a)[point], length++)
            IMAGES(seen)[point] = true;
        if (length > 1)
            order = product(
                order, integer_quotient(TO_SMALL(length), integer_gcd(order, TO_SMALL(length))));
    }
    return close_scope(scope, order);
}

Value point_image(Value point, Value permutation) {
    int64_t number = FROM_SMALL(point);
    return number >= 0 && number < DEGREE(permutation) ? TO_SMALL(IMAGES(permutation)[number])
                                                       : point;
}

Value set_image(Value set, Value permutation) {
    Value result = new_list(LENGTH(set));
    for (int i = 0; i < LENGTH(set); i++) {
        Value point = image(ELEMENT(set, i), permutation);
        int place = i;
        for (; place > 0 && FROM_SMALL(ELEMENT(result, place - 1)) > FROM_SMALL(point); place--)
            ELEMENT(result, place) = ELEMENT(result, place - 1);
        ELEMENT(result, place) = point;
    }
    return result;
}
