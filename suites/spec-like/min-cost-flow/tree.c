/*
 * The basis of the network simplex method: a spanning tree that carries all of the flow.
 *
 * The tree stays strongly feasible, which here means that every tree arc without flow points
 * towards the root. That stops degenerate pivots from going round in circles.
 */
#include "network.h"

static void attach(Node *node, Node *parent, Arc *arc) {
    node->parent = parent;
    node->tree_arc = arc;
    node->points_up = arc->head == parent;
    node->previous_sibling = NULL;
    node->next_sibling = parent->first_child;
    if (parent->first_child != NULL)
        parent->first_child->previous_sibling = node;
    parent->first_child = node;
}

static void detach(Node *node) {
    if (node->next_sibling != NULL)
        node->next_sibling->previous_sibling = node->previous_sibling;
    if (node->previous_sibling != NULL)
        node->previous_sibling->next_sibling = node->next_sibling;
    else
        node->parent->first_child = node->next_sibling;
}

static void plant_leaf(Node *leaf, Node *root, Arc *arc) {
    attach(leaf, root, arc);
    leaf->size = 1;
    leaf->potential = leaf->points_up ? arc->cost : -arc->cost;
    arc->flow = leaf->points_up ? leaf->supply : -leaf->supply;
    arc->state = IN_TREE;
}

/* The first solution sends a bus from the depot for every trip. */
void plant_tree(Network *network) {
    Node *root = network->nodes;
    root->size = network->node_count;
    for (Arc *arc = root->first_out; arc != NULL; arc = arc->next_out)
        plant_leaf(arc->head, root, arc);
    for (Arc *arc = root->first_in; arc != NULL; arc = arc->next_in)
        plant_leaf(arc->tail, root, arc);
}

/* The cycle that an arc closes: down from the apex to its tail, and up again from its head. */
typedef struct {
    Node *apex;
    Node *blocked; /* the node whose tree arc runs dry first */
    int blocked_on_tail_side;
    Flow room;
} Cycle;

/* Of arcs that run dry together, the last one round the cycle from the apex must leave. */
static Cycle trace_cycle(const Arc *entering) {
    Cycle cycle = {NULL, NULL, 0, INT64_MAX};
    Node *tail = entering->tail, *head = entering->head;
    while (tail != head) {
        if (tail->size < head->size) {
            if (tail->points_up && tail->tree_arc->flow < cycle.room) {
                cycle.room = tail->tree_arc->flow;
                cycle.blocked = tail;
                cycle.blocked_on_tail_side = 1;
            }
            tail = tail->parent;
        } else {
            if (!head->points_up && head->tree_arc->flow <= cycle.room) {
                cycle.room = head->tree_arc->flow;
                cycle.blocked = head;
                cycle.blocked_on_tail_side = 0;
            }
            head = head->parent;
        }
    }
    if (cycle.blocked == NULL)
        fatal("the cost has no lower bound");
    cycle.apex = tail;
    return cycle;
}

static void send_up(Node *node, const Node *apex, Flow amount) {
    for (; node != apex; node = node->parent)
        node->tree_arc->flow += node->points_up ? amount : -amount;
}

static void resize_path(Node *node, const Node *apex, int change) {
    for (; node != apex; node = node->parent)
        node->size += change;
}

/* Cuts off the subtree under `top` and hangs it from `parent` by `node`, one of its members. */
static void rehang(Node *top, Node *node, Node *parent, Arc *arc) {
    int total = top->size, below = 0;
    for (;;) {
        Node *old_parent = node->parent;
        Arc *old_arc = node->tree_arc;
        int old_size = node->size;
        detach(node);
        attach(node, parent, arc);
        node->size = total - below;
        if (node == top)
            return;
        below = old_size;
        parent = node;
        arc = old_arc;
        node = old_parent;
    }
}

static void shift_potentials(Node *top, Cost change) {
    Node *node = top;
    for (;;) {
        node->potential += change;
        if (node->first_child != NULL) {
            node = node->first_child;
            continue;
        }
        while (node != top && node->next_sibling == NULL)
            node = node->parent;
        if (node == top)
            return;
        node = node->next_sibling;
    }
}

Arc *pivot(Arc *entering, Flow *moved) {
    Cycle cycle = trace_cycle(entering);
    if (cycle.room > 0) {
        entering->flow = cycle.room;
        send_up(entering->head, cycle.apex, cycle.room);
        send_up(entering->tail, cycle.apex, -cycle.room);
    }
    *moved = cycle.room;

    Arc *leaving = cycle.blocked->tree_arc;
    Node *inside = cycle.blocked_on_tail_side ? entering->tail : entering->head;
    Node *outside = cycle.blocked_on_tail_side ? entering->head : entering->tail;
    Cost change = reduced_cost(entering);
    resize_path(cycle.blocked->parent, cycle.apex, -cycle.blocked->size);
    resize_path(outside, cycle.apex, cycle.blocked->size);
    rehang(cycle.blocked, inside, outside, entering);
    shift_potentials(inside, cycle.blocked_on_tail_side ? change : -change);

    entering->state = IN_TREE;
    leaving->state = ACTIVE;
    return leaving;
}
