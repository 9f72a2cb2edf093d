/* What the recursive cases share: keys to sort, a tree, and a digest of both. */
#include "cases.h"

#include <string.h>

#define KEYS 40

typedef struct Node {
    int key;
    struct Node *left, *right;
} Node;

static Node nodes[KEYS];

static __attribute__((noinline)) void prepare(void) {
    for (int i = 0; i < KEYS; i++) {
        x[i] = i * 37 % 41, y[i] = 0;
        nodes[i].key = x[i];
        nodes[i].left = 2 * i + 1 < KEYS && i != 4 ? &nodes[2 * i + 1] : NULL;
        nodes[i].right = 2 * i + 2 < KEYS ? &nodes[2 * i + 2] : NULL;
    }
    k = 0;
}

static __attribute__((noinline)) void show(const char *name, long result) {
    digest = result + 3 * k;
    for (int i = 0; i < KEYS; i++)
        digest = digest * 31 + x[i] + 3 * y[i] + 5 * nodes[i].key;
    printf("%s %u\n", name, digest);
}

#define SHOW(name, ...) (prepare(), show(#name, name(__VA_ARGS__)))
#define DO(name, ...) (prepare(), name(__VA_ARGS__), show(#name, 0))

static void swap(int *a, int *b) {
    int held = *a;
    *a = *b;
    *b = held;
}
