/*
 * Sums the lengths of the Collatz sequences that start at the keys of a tree. The tree leans to
 * the right, so subtrees at one depth differ greatly in size.
 */
#include <stddef.h>

#include "../polybench-like/common/kernel.h"
#include "tree.h"

static int collatz_steps(unsigned long n) {
    int steps = 0;
    while (n != 1) {
        n = n % 2 == 0 ? n / 2 : 3 * n + 1;
        steps++;
    }
    return steps;
}

static int total_steps(const Tree *tree) {
    if (tree == NULL)
        return 0;
    return collatz_steps(tree->key) + total_steps(tree->left) + total_steps(tree->right);
}

int main(int argc, char **argv) {
    int nodes;
    read_arguments(argc, argv, "NODES", &nodes);
    Tree *tree = grow_tree(nodes, 10, 40);

#pragma scop
    int steps = total_steps(tree);
#pragma endscop

    report_ints("steps", &steps, 1);
    free_tree(tree);
    return 0;
}
