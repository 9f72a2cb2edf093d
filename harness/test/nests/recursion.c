/* Recursions whose calls are independent. */
#include "recursion.h"

CASE int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }

CASE int tak(int a, int b, int c) {
    return b >= a ? c : tak(tak(a - 1, b, c), tak(b - 1, c, a), tak(c - 1, a, b));
}

static void merge(int *a, int *scratch, int lo, int mid, int hi) {
    int i = lo, j = mid + 1, to = lo;
    while (i <= mid && j <= hi)
        scratch[to++] = a[i] <= a[j] ? a[i++] : a[j++];
    while (i <= mid)
        scratch[to++] = a[i++];
    while (j <= hi)
        scratch[to++] = a[j++];
    for (i = lo; i <= hi; i++)
        a[i] = scratch[i];
}

CASE void merge_sort(int *a, int *scratch, int lo, int hi) {
    if (lo < hi) {
        int mid = (lo + hi) / 2;
        merge_sort(a, scratch, lo, mid);
        merge_sort(a, scratch, mid + 1, hi);
        merge(a, scratch, lo, mid, hi);
    }
}

CASE void by_length(int *a, size_t n) {
    if (n < 2)
        return;
    size_t half = n / 2, i = 0, j = half, to = 0;
    by_length(a, half);
    by_length(a + half, n - half);
    int *merged = malloc(n * sizeof *merged);
    if (!merged) {
        fprintf(stderr, "out of memory\n");
        exit(1);
    }
    while (i < half && j < n)
        merged[to++] = a[j] < a[i] ? a[j++] : a[i++];
    while (i < half)
        merged[to++] = a[i++];
    memcpy(a, merged, to * sizeof *a);
    free(merged);
}

static int *keys;

static void merge_copies(int lo, int mid, int hi) {
    int n = mid - lo, m = hi - mid, left[n], right[m], i, j;
    for (i = 0; i < n; i++)
        left[i] = keys[lo + i];
    for (j = 0; j < m; j++)
        right[j] = keys[mid + j];
    for (i = j = 0; i < n || j < m; lo++)
        keys[lo] = j >= m || (i < n && left[i] <= right[j]) ? left[i++] : right[j++];
}

CASE void through_global(int lo, int hi) {
    if (hi - lo <= 4) {
        for (int i = lo + 1; i < hi; i++)
            for (int j = i; j > lo && keys[j - 1] > keys[j]; j--)
                swap(&keys[j - 1], &keys[j]);
        return;
    }
    int mid = lo + (hi - lo) / 2;
    through_global(lo, mid);
    through_global(mid, hi);
    merge_copies(lo, mid, hi);
}

/* The two arrays change places at each level, so only a check can tell them apart. */
CASE void alternating(int *from, int *to, int lo, int hi) {
    if (hi - lo < 2)
        return;
    int mid = (lo + hi) >> 1;
    alternating(to, from, lo, mid);
    alternating(to, from, mid, hi);
    for (int i = lo; i < hi; i++)
        to[i] = to[i] * 3 % 101 + from[lo + hi - 1 - i];
}

/* The check meets a lower bound that lies below address zero. */
CASE void loose_bound(int *to, const int *from, int lo, int hi) {
    if (hi <= 0 || hi <= lo)
        return;
    if (hi == 1 || hi - lo == 1) {
        to[hi - 1] = to[hi - 1] * 3 % 101 + from[hi - 1];
        return;
    }
    loose_bound(to, from, lo, hi - 1);
    loose_bound(to, from, hi - 1, hi);
}

static int partition(int *a, int lo, int hi) {
    int i = lo - 1;
    for (int j = lo; j <= hi - 1; j++)
        if (a[j] < a[hi])
            swap(&a[++i], &a[j]);
    swap(&a[i + 1], &a[hi]);
    return i + 1;
}

CASE void quick_sort(int *a, int lo, int hi) {
    int p = partition(a, lo, hi);
    if (lo < p - 1)
        quick_sort(a, lo, p - 1);
    if (p + 1 < hi)
        quick_sort(a, p + 1, hi);
}

CASE void quick_by_length(int *a, int n) {
    if (n <= 1)
        return;
    int last = 0;
    swap(a, a + n / 2);
    for (int *key = a + 1; key < a + n; key++)
        if (*key < *a)
            swap(a + ++last, key);
    swap(a, a + last);
    quick_by_length(a, last);
    quick_by_length(a + last + 1, n - last - 1);
}

static int grid[8][5];

CASE void by_rows(int first, int count) {
    if (count == 1) {
        for (int j = 0; j < 5; j++)
            grid[first][j] += x[first] * x[j];
    } else if (count > 1) {
        by_rows(first, count / 2);
        by_rows(first + count / 2, count - count / 2);
    }
}

CASE long guarded_walk(const Node *node) {
    long sum = node->key;
    if (node->left)
        sum += 2 * guarded_walk(node->left);
    if (!node->right)
        return sum;
    return sum - guarded_walk(node->right);
}

CASE Node *copy_tree(const Node *node) {
    if (!node)
        return NULL;
    Node *copy = malloc(sizeof *copy);
    copy->key = node->key;
    copy->left = copy_tree(node->left);
    copy->right = copy_tree(node->right);
    return copy;
}

CASE void through_locals(int n, int *result) {
    int a = 1, b = 1;
    if (n > 1) {
        through_locals(n - 1, &a);
        through_locals(n - 2, &b);
    }
    *result = a + 2 * b;
}

CASE long queens(unsigned all, unsigned columns, unsigned rising, unsigned falling) {
    long count = columns == all;
    for (unsigned open = all & ~(columns | rising | falling); open; open &= open - 1) {
        unsigned bit = open & -open;
        count += queens(all, columns | bit, (rising | bit) << 1, (falling | bit) >> 1);
    }
    return count;
}

static int is_safe(const char *board, int row) {
    for (int i = 0; i < row; i++)
        if (board[i] == board[row] || abs(board[i] - board[row]) == row - i)
            return 0;
    return 1;
}

CASE int queens_on_copies(const char *board, int row, int n) {
    if (row == n)
        return 1;
    int count = 0;
    for (int column = 0; column < n; column++) {
        char copy[6];
        memcpy(copy, board, row);
        copy[row] = column;
        if (is_safe(copy, row))
            count += queens_on_copies(copy, row + 1, n);
    }
    return count;
}

/* More calls than a loop queues. */
CASE int wide(int n) {
    long sum = n;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < 2; j++)
            sum += wide(i / 20 - j);
    return sum % 1000;
}

int main(void) {
    keys = x;
    SHOW(fib, 9), SHOW(tak, 6, 3, 1);
    DO(merge_sort, x, y, 0, KEYS - 1), DO(by_length, x, KEYS), DO(through_global, 0, KEYS);
    DO(alternating, x, y, 0, KEYS), DO(alternating, x, x + 5, 0, 30);
    DO(loose_bound, x + 1, x, -1000000000, 9);
    DO(quick_sort, x, 0, KEYS - 1), DO(quick_by_length, x, KEYS);
    DO(by_rows, 0, 8), show("grid", grid[1][2] + 7 * grid[7][4]);
    SHOW(guarded_walk, nodes), SHOW(guarded_walk, copy_tree(copy_tree(nodes)));
    DO(through_locals, 7, &k);
    SHOW(queens, 63, 0, 0, 0), SHOW(queens_on_copies, "", 0, 5), SHOW(wide, 50);
    return 0;
}
