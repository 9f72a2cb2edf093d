/* Binary trees of random keys. */
#ifndef TREE_H
#define TREE_H

typedef struct Tree {
    int key;
    struct Tree *left, *right;
} Tree;

/* At each node, the left subtree takes from `least` to `most` percent of the nodes below. */
Tree *grow_tree(int nodes, int least, int most);

void free_tree(Tree *tree);

#endif
