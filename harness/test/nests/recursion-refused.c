/* Recursions whose calls must stay in order. */
#include "recursion.h"

#include <setjmp.h>

CASE void shared_midpoint(int *a, int lo, int hi) {
    a[lo] = a[lo] * 3 % 101 + a[hi];
    a[hi] ^= 5;
    if (hi - lo < 2)
        return;
    shared_midpoint(a, lo, (lo + hi) / 2);
    shared_midpoint(a, (lo + hi) / 2, hi);
}

CASE void reads_past(int *a, int n) {
    if (n == 1)
        a[0] += a[1];
    if (n < 2)
        return;
    reads_past(a, n / 2);
    reads_past(a + n / 2, n - n / 2);
}

/* Every call uses the scratch array from its start. */
CASE void shared_scratch(int *a, int *scratch, int n) {
    if (n < 2)
        return;
    shared_scratch(a, scratch, n / 2);
    shared_scratch(a + n / 2, scratch, n - n / 2);
    for (int i = 0; i < n; i++)
        scratch[i] = a[n - 1 - i];
    memcpy(a, scratch, n * sizeof *a);
}

/* The second half's bound wraps around. */
CASE void wraps(int *a, unsigned char lo, int n) {
    if (n == 1)
        a[lo % 32] = a[lo % 32] * 2 + lo;
    if (n < 2)
        return;
    wraps(a, lo, n / 2);
    wraps(a, lo + n / 2, n - n / 2);
}

CASE int counts(int n) {
    k++;
    return n < 2 ? k : counts(n - 1) - counts(n - 2);
}

static void bury(int n) { k = k * 3 % 1000 + n; }
static void pass_on(int n) { bury(n); }

CASE void buried_write(int n) {
    if (n < 2) {
        pass_on(n);
        return;
    }
    buried_write(n - 1);
    buried_write(n - 2);
}

CASE int chained(int n) { return n > 20 ? n - 3 : chained(chained(n + 4)); }

CASE int searches(const Node *node, int key) {
    return node && (node->key == key || searches(node->left, key) || searches(node->right, key));
}

CASE void converging(int *a, int lo, int hi) {
    int i = lo, j = hi, pivot = a[(lo + hi) / 2];
    while (i <= j) {
        while (a[i] < pivot)
            i++;
        while (a[j] > pivot)
            j--;
        if (i <= j)
            swap(&a[i++], &a[j--]);
    }
    if (lo < j)
        converging(a, lo, j);
    if (i < hi)
        converging(a, i, hi);
}

/* A statement between the calls needs the first and feeds the second. */
CASE void relays(int *a, int lo, int hi) {
    if (hi - lo < 2)
        return;
    int mid = lo + (hi - lo) / 2;
    relays(a, lo, mid);
    a[mid] += a[mid - 1];
    relays(a, mid, hi);
}

CASE void prints(int n) {
    if (n == 0)
        return;
    prints(n - 1);
    printf("%d ", n);
    prints(n - 1);
}

static jmp_buf out;

CASE void jumps(int n) {
    if (n < 0)
        longjmp(out, 1);
    if (n > 0)
        jumps(n - 1), jumps(n - 2);
}

/* Nothing says that the subtrees are not shared. */
CASE void updates_tree(Node *node) {
    if (!node)
        return;
    node->key = node->key * 2 + 1;
    updates_tree(node->left);
    updates_tree(node->right);
}

CASE int shared_counter(const Node *node, int *counter) {
    if (!node)
        return ++*counter;
    int left = shared_counter(node->left, counter);
    return left * 3 % 1000 + shared_counter(node->right, counter);
}

CASE int loop_between(int n) {
    if (n < 2)
        return n;
    int sum = loop_between(n - 1);
    for (int i = 0; i < n; i++)
        sum ^= x[i];
    return sum + loop_between(n - 2);
}

CASE int one_board(int *board, int row) {
    int sum = row ? board[row - 1] : 0;
    for (int column = 0; column < 3 - row; column++) {
        board[row] = column;
        sum += one_board(board, row + 1);
    }
    return sum;
}

CASE int resets_sum(int n) {
    int sum = 1;
    for (int i = 0; i < n; i++) {
        sum += resets_sum(i);
        if (x[i] == 33)
            sum = 2;
    }
    return sum;
}

CASE double float_sum(int n) {
    double sum = 0.1;
    for (int i = 0; i < n; i++)
        sum += float_sum(i);
    return sum;
}

int main(void) {
    DO(shared_midpoint, x, 0, KEYS - 1), DO(reads_past, x, KEYS), DO(shared_scratch, x, y, KEYS);
    DO(wraps, x, 240, KEYS), SHOW(counts, 7), DO(buried_write, 7), SHOW(chained, 5);
    SHOW(searches, nodes, 11), DO(converging, x, 0, KEYS - 1), DO(relays, x, 0, KEYS);
    DO(prints, 3), DO(updates_tree, nodes), SHOW(shared_counter, nodes, &k);
    SHOW(loop_between, 7), SHOW(one_board, y, 0), SHOW(resets_sum, 6), SHOW(float_sum, 6);
    if (!setjmp(out))
        jumps(4);
    return 0;
}
