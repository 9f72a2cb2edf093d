/* Lists, and their arithmetic as vectors and matrices of any values that add and multiply. */
#include "algebra.h"

Value new_list(int length) {
    Value list = new_bag(LIST, (length + 1) * sizeof(Value));
    SLOTS(list)[0] = TO_SMALL(length);
    return list;
}

/* Unlike assigning to ELEMENT, this is safe when working out the element may move the list. */
void set_element(Value list, int index, Value element) {
    if (index < 0 || index >= LENGTH(list))
        fatal("a list of %d has no element %d", LENGTH(list), index);
    ELEMENT(list, index) = element;
}

void append(Value list, Value element) {
    int length = LENGTH(list);
    if ((length + 1) * sizeof(Value) == SIZE_OF(list))
        resize_bag(list, (length + length / 2 + 5) * sizeof(Value));
    SLOTS(list)[0] = TO_SMALL(length + 1);
    ELEMENT(list, length) = element;
}

static int slots_in_use(Value a) {
    return TYPE_OF(a) == LIST ? LENGTH(a) + 1 : (int)(SIZE_OF(a) / sizeof(Value));
}

/* Lists of unlike length differ in their first slot. */
bool slots_equal(Value a, Value b) {
    for (int i = 0, count = slots_in_use(a); i < count; i++)
        if (!equal(SLOTS(a)[i], SLOTS(b)[i]))
            return false;
    return true;
}

uint64_t digest_slots(uint64_t digest, Value a) {
    for (int i = 0, count = slots_in_use(a); i < count; i++)
        digest = digest_value(digest, SLOTS(a)[i]);
    return digest;
}

static int common_length(Value a, Value b) {
    if (LENGTH(a) != LENGTH(b) || LENGTH(a) == 0)
        fatal("lists of %d and %d elements do not combine", LENGTH(a), LENGTH(b));
    return LENGTH(a);
}

Value list_sum(Value a, Value b) {
    Scope scope = open_scope();
    Value result = new_list(common_length(a, b));
    for (int i = 0; i < LENGTH(a); i++)
        set_element(result, i, sum(ELEMENT(a, i), ELEMENT(b, i)));
    return close_scope(scope, result);
}

Value scalar_product(Value scalar, Value list) {
    Scope scope = open_scope();
    Value result = new_list(LENGTH(list));
    for (int i = 0; i < LENGTH(list); i++)
        set_element(result, i, product(scalar, ELEMENT(list, i)));
    return close_scope(scope, result);
}

Value list_negation(Value list) {
    return scalar_product(TO_SMALL(-1), list);
}

/* A vector times a list is a sum of products. A matrix is multiplied a row at a time. */
Value list_product(Value a, Value b) {
    Scope scope = open_scope();
    if (LENGTH(a) > 0 && TYPE_OF(ELEMENT(a, 0)) == LIST) {
        Value rows = new_list(LENGTH(a));
        for (int i = 0; i < LENGTH(a); i++)
            set_element(rows, i, product(ELEMENT(a, i), b));
        return close_scope(scope, rows);
    }
    int length = common_length(a, b);
    Value total = product(ELEMENT(a, 0), ELEMENT(b, 0));
    for (int i = 1; i < length; i++)
        if (ELEMENT(a, i) != ZERO)
            total = close_scope(scope, sum(total, product(ELEMENT(a, i), ELEMENT(b, i))));
    return total;
}

Value matrix_identity(Value matrix) {
    int size = LENGTH(matrix);
    Value result = new_list(size);
    for (int i = 0; i < size; i++) {
        Value row = new_list(size);
        for (int j = 0; j < size; j++)
            ELEMENT(row, j) = i == j ? ONE : ZERO;
        ELEMENT(result, i) = row;
    }
    return result;
}

static Value shallow_copy(Value list) {
    Value copy = new_list(LENGTH(list));
    for (int i = 0; i < LENGTH(list); i++)
        ELEMENT(copy, i) = ELEMENT(list, i);
    return copy;
}

static Value entry(Value matrix, int row, int column) {
    return ELEMENT(ELEMENT(matrix, row), column);
}

/* The first row from the diagonal down that is not zero in this column, or the number of rows. */
static int find_pivot(Value matrix, int column) {
    int row = column;
    while (row < LENGTH(matrix) && entry(matrix, row, column) == ZERO)
        row++;
    return row;
}

static void swap_rows(Value matrix, int i, int j) {
    Value row = ELEMENT(matrix, i);
    ELEMENT(matrix, i) = ELEMENT(matrix, j);
    ELEMENT(matrix, j) = row;
}

static void add_multiple(Value matrix, int to, Value factor, int from) {
    Value multiple = product(factor, ELEMENT(matrix, from));
    set_element(matrix, to, sum(ELEMENT(matrix, to), multiple));
}

/* Gauss-Jordan elimination. */
Value matrix_inverse(Value matrix) {
    Scope outer = open_scope();
    Value work = shallow_copy(matrix), result = matrix_identity(matrix);
    for (int column = 0; column < LENGTH(work); column++) {
        Scope scope = open_scope();
        int pivot = find_pivot(work, column);
        if (pivot == LENGTH(work))
            fatal("a singular matrix has no inverse");
        swap_rows(work, column, pivot);
        swap_rows(result, column, pivot);
        Value scale = inverse(entry(work, column, column));
        set_element(work, column, product(scale, ELEMENT(work, column)));
        set_element(result, column, product(scale, ELEMENT(result, column)));
        for (int row = 0; row < LENGTH(work); row++) {
            if (row == column || entry(work, row, column) == ZERO)
                continue;
            Value factor = negation(entry(work, row, column));
            add_multiple(work, row, factor, column);
            add_multiple(result, row, factor, column);
        }
        close_scope(scope, NULL);
    }
    return close_scope(outer, result);
}

/* Bareiss's elimination, for a matrix of integers: each step's pivot divides the next step exactly.
 */
Value determinant(Value matrix) {
    Scope outer = open_scope();
    Value work = shallow_copy(matrix), previous = ONE;
    bool odd = false;
    for (int column = 0; column < LENGTH(work); column++) {
        int pivot = find_pivot(work, column);
        if (pivot == LENGTH(work))
            return close_scope(outer, ZERO);
        swap_rows(work, column, pivot);
        odd ^= pivot != column;
        for (int row = column + 1; row < LENGTH(work); row++) {
            Scope scope = open_scope();
            Value factor = negation(entry(work, row, column));
            set_element(work, row, product(entry(work, column, column), ELEMENT(work, row)));
            add_multiple(work, row, factor, column);
            for (int j = column + 1; j < LENGTH(work); j++) {
                Value reduced = integer_quotient(entry(work, row, j), previous);
                set_element(ELEMENT(work, row), j, reduced);
            }
            close_scope(scope, NULL);
        }
        previous = entry(work, column, column);
    }
    return close_scope(outer, odd ? negation(previous) : previous);
}
