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

/* The outer array must exist before the inner one's scope begins. */
CASE int sized_by_result(int n) {
    if (n < 2)
        return n + 3;
    int length = sized_by_result(n - 1) % 8 + 8, outer[length], second;
    {
        int inner[n];
        inner[n - 1] = n;
        second = sized_by_result(n - 2) + inner[x[0] + n - 1];
    }
    for (int i = 0; i < length; i++)
        outer[i] = i + second;
    int later[20 * n];
    for (int i = 0; i < 20 * n; i++)
        later[i] = 7;
    return outer[x[1] % 8] + later[x[2]];
}

CASE void sets_then_gets(int n, int *result) {
    int a = 0, b = 0;
    if (n == 0)
        k = (k + 1) % 7;
    if (n > 1)
        sets_then_gets(0, &a), sets_then_gets(n - 1, &b);
    *result = n == 1 ? k : a + b;
}

static int set_last(int n) { return k = n; }

CASE int tail_write(int n) {
    if (n < 2)
        return set_last(n);
    return tail_write(n - 1) + 2 * tail_write(n - 2);
}

/* The list is a ring, so the two walks meet. */
CASE void updates_ring(Node *node, int n) {
    if (n == 0)
        return;
    node->key = node->key * 3 % 101 + n;
    updates_ring(node->left, n - 1);
    updates_ring(node->left->left, n - 1);
}

CASE Node *relinks(Node *node) {
    if (!node)
        return NULL;
    Node *left = relinks(node->left), *right = relinks(node->right);
    node->left = right, node->right = left;
    return node;
}

CASE int marks_until(int n) {
    y[n]++;
    for (int i = 0; i < n; i++)
        if (marks_until(i) > 2)
            return i;
    return n;
}

/* Its accesses are wider than the elements that its bounds count. */
CASE void straddles(char *bytes, int lo, int hi) {
    if (hi - lo == 1) {
        unsigned word;
        memcpy(&word, bytes + lo, sizeof word);
        word = word * 3 + 1;
        memcpy(bytes + lo, &word, sizeof word);
    }
    if (hi - lo > 1)
        straddles(bytes, lo, (lo + hi) / 2), straddles(bytes, (lo + hi) / 2, hi);
}

static void go_back(void);

CASE void mutual(int lo, int hi) {
    if (hi - lo == 1) {
        x[lo] = x[lo] * 3 % 101 + 1;
        if (lo == 9)
            go_back();
    }
    if (hi - lo > 1)
        mutual(lo, (lo + hi) / 2), mutual((lo + hi) / 2, hi);
}

static void go_back(void) { mutual(2, 4); }

/* Each call writes a local of its caller's caller. */
CASE int escaping_local(Node *up, int n) {
    Node here = {0, up, NULL};
    if (n < 2) {
        if (up && up->left)
            up->left->key = up->left->key * 3 % 101 + n + 1;
        return 1;
    }
    int sum = escaping_local(&here, n - 1);
    sum += escaping_local(&here, n - 2);
    return sum + here.key;
}

/* Neither of these two merely ends the program when memory runs out. */
CASE Node *recovers(int n) {
    Node *node = malloc(n > 0 ? sizeof *node : (size_t)1 << 50);
    if (!node)
        longjmp(out, 1);
    node->left = recovers(n - 1), node->right = recovers(n - 2);
    return node;
}

CASE void reports_progress(int lo, int hi) {
    int *held = malloc(sizeof *held);
    if (!held) {
        printf("the first is %d\n", x[0]);
        exit(1);
    }
    *held = (lo + hi) / 2;
    if (hi - lo > 1)
        reports_progress(lo, (lo + hi) / 2), reports_progress((lo + hi) / 2, hi);
    else
        x[lo] = *held;
    free(held);
}

int main(void) {
    DO(shared_midpoint, x, 0, KEYS - 1), DO(reads_past, x, KEYS), DO(shared_scratch, x, y, KEYS);
    DO(wraps, x, 240, KEYS), SHOW(counts, 7), DO(buried_write, 7), SHOW(chained, 5);
    SHOW(searches, nodes, 11), DO(converging, x, 0, KEYS - 1), DO(relays, x, 0, KEYS);
    DO(prints, 3), DO(updates_tree, nodes), SHOW(shared_counter, nodes, &k);
    SHOW(loop_between, 7), SHOW(one_board, y, 0), SHOW(resets_sum, 6), SHOW(float_sum, 6);
    if (!setjmp(out))
        jumps(4);
    SHOW(sized_by_result, 6), DO(sets_then_gets, 5, y), SHOW(tail_write, 6);
    prepare(), nodes[3].left = nodes, updates_ring(nodes, 4), show("updates_ring", 0);
    prepare(), show("relinks", relinks(nodes)->left->right->key);
    SHOW(marks_until, 6), DO(straddles, (char *)y, 0, 30), DO(mutual, 0, 16);
    SHOW(escaping_local, NULL, 7), DO(reports_progress, 0, KEYS);
    if (!setjmp(out))
        recovers(4);
    return 0;
}
