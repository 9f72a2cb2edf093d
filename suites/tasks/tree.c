#include "tree.h"

#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

#define MAX_KEY 100000

Tree *grow_tree(int nodes, int least, int most) {
    if (nodes == 0)
        return NULL;
    long percent = least + random_below(most - least + 1);
    int on_left = (int)(((nodes - 1) * percent + 50) / 100);
    Tree *tree = allocate(1, sizeof *tree);
    tree->key = 1 + random_below(MAX_KEY);
    tree->left = grow_tree(on_left, least, most);
    tree->right = grow_tree(nodes - 1 - on_left, least, most);
    return tree;
}

void free_tree(Tree *tree) {
    if (tree == NULL)
        return;
    free_tree(tree->left);
    free_tree(tree->right);
    free(tree);
}
