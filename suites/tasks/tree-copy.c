/* Copies a nearly balanced tree. Each call writes only to nodes that it allocates. */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"
#include "tree.h"

/* A subtree for which there is no memory is left out. */
static Tree *copy_tree(const Tree *tree) {
    if (tree == NULL)
        return NULL;
    Tree *copy = malloc(sizeof *copy);
    if (copy == NULL)
        return NULL;
    copy->key = tree->key;
    copy->left = copy_tree(tree->left);
    copy->right = copy_tree(tree->right);
    return copy;
}

/* Appends the keys in order to the `count` that are there, and returns the new count. */
static int list_keys(const Tree *tree, int *keys, int count) {
    if (tree == NULL)
        return count;
    count = list_keys(tree->left, keys, count);
    keys[count] = tree->key;
    return list_keys(tree->right, keys, count + 1);
}

int main(int argc, char **argv) {
    int thousands;
    read_arguments(argc, argv, "THOUSANDS", &thousands);
    int nodes = 1000 * thousands;
    Tree *original = grow_tree(nodes, 40, 60);

#pragma scop
    Tree *copy = copy_tree(original);
#pragma endscop

    free_tree(original);
    int *keys = allocate(nodes, sizeof *keys);
    report_ints("keys", keys, list_keys(copy, keys, 0));
    free(keys);
    free_tree(copy);
    return 0;
}
