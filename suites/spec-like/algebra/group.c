/*
 * Orbits, and stabiliser chains by the Schreier-Sims method. Each level of a chain has a base point
 * and generators that fix the earlier levels' points.
 */
#include "algebra.h"

/* A level's ways home are a list by point: what takes that point to the base, if it is in the
 * orbit. */
enum { LEVEL_BASE, LEVEL_GENERATORS, LEVEL_ORBIT, LEVEL_WAYS_HOME, LEVEL_SIZE };
enum { FIRST_TABLE_SIZE = 64 };

/* Points and sets of them, which orbits mostly hold, get a hash that is cheaper than a digest. */
static uint32_t hash_value(uint32_t hash, Value value) {
    if (TYPE_OF(value) == LIST) {
        for (int i = 0; i < LENGTH(value); i++)
            hash = hash_value(hash, ELEMENT(value, i));
        return hash;
    }
    hash += IS_SMALL(value) ? (uint32_t)FROM_SMALL(value) : (uint32_t)digest_value(0, value);
    hash += hash << 10;
    return hash ^ hash >> 6;
}

/* Finds where a value is or belongs in a hash table, whose length is a power of two. */
static int find_slot(Value table, Value value) {
    int mask = LENGTH(table) - 1, slot = (int)(hash_value(0, value) & mask);
    while (ELEMENT(table, slot) != NULL && !equal(ELEMENT(table, slot), value))
        slot = (slot + 1) & mask;
    return slot;
}

static Value hash_table_of(Value list, int size) {
    Value table = new_list(size);
    for (int i = 0; i < LENGTH(list); i++)
        ELEMENT(table, find_slot(table, ELEMENT(list, i))) = ELEMENT(list, i);
    return table;
}

Value orbit(Value generators, Value seed) {
    Scope outer = open_scope();
    Value found = new_list(0);
    append(found, seed);
    Scope scope = open_scope();
    Value table = hash_table_of(found, FIRST_TABLE_SIZE);
    for (int next = 0; next < LENGTH(found); next++) {
        for (int i = 0; i < LENGTH(generators); i++) {
            Value reached = image(ELEMENT(found, next), ELEMENT(generators, i));
            int slot = find_slot(table, reached);
            if (ELEMENT(table, slot) != NULL)
                continue;
            ELEMENT(table, slot) = reached;
            append(found, reached);
            if (2 * LENGTH(found) > LENGTH(table))
                table = hash_table_of(found, 4 * LENGTH(table));
        }
        close_scope(scope, table);
    }
    return close_scope(outer, found);
}

static bool is_identity(Value permutation) {
    return first_moved_point(permutation) == DEGREE(permutation);
}

static Value way_home(Value level, Value point) {
    return ELEMENT(ELEMENT(level, LEVEL_WAYS_HOME), FROM_SMALL(point));
}

static void add_to_orbit(Value level, Value point, Value way) {
    set_element(ELEMENT(level, LEVEL_WAYS_HOME), (int)FROM_SMALL(point), way);
    append(ELEMENT(level, LEVEL_ORBIT), point);
}

static Value new_level(Value generator) {
    Value level = new_list(LEVEL_SIZE), base = TO_SMALL(first_moved_point(generator));
    set_element(level, LEVEL_BASE, base);
    set_element(level, LEVEL_GENERATORS, new_list(0));
    set_element(level, LEVEL_ORBIT, new_list(0));
    set_element(level, LEVEL_WAYS_HOME, new_list(DEGREE(generator)));
    add_to_orbit(level, base, identity_like(generator));
    return level;
}

/* Divides out a coset at each level from `depth`. A member comes down to the identity. */
static Value sift(Value chain, int depth, Value permutation) {
    for (; depth < LENGTH(chain); depth++) {
        Value level = ELEMENT(chain, depth), base = ELEMENT(level, LEVEL_BASE);
        Value point = image(base, permutation);
        if (point == base)
            continue;
        if (way_home(level, point) == NULL)
            break;
        permutation = product(permutation, way_home(level, point));
    }
    return permutation;
}

static void extend(Value chain, int depth, Value generator);

/* A generator takes a point either somewhere new, or round a loop that the next level must hold. */
static void follow_edge(Value chain, int depth, Value point, Value generator) {
    Scope scope = open_scope();
    Value level = ELEMENT(chain, depth), reached = image(point, generator);
    Value way_out = product(inverse(way_home(level, point)), generator);
    if (way_home(level, reached) == NULL)
        add_to_orbit(level, reached, inverse(way_out));
    else
        extend(chain, depth + 1, product(way_out, way_home(level, reached)));
    close_scope(scope, NULL);
}

static void extend(Value chain, int depth, Value generator) {
    generator = sift(chain, depth, generator);
    if (is_identity(generator))
        return;
    if (depth == LENGTH(chain))
        append(chain, new_level(generator));
    Value level = ELEMENT(chain, depth);
    Value generators = ELEMENT(level, LEVEL_GENERATORS), points = ELEMENT(level, LEVEL_ORBIT);
    int old_points = LENGTH(points), old_generators = LENGTH(generators);
    append(generators, generator);
    for (int i = 0; i < LENGTH(points); i++)
        for (int j = i < old_points ? old_generators : 0; j <= old_generators; j++)
            follow_edge(chain, depth, ELEMENT(points, i), ELEMENT(generators, j));
}

Value stabiliser_chain(Value generators) {
    Scope scope = open_scope();
    Value chain = new_list(0);
    for (int i = 0; i < LENGTH(generators); i++)
        extend(chain, 0, ELEMENT(generators, i));
    return close_scope(scope, chain);
}

Value chain_order(Value chain) {
    Value order = ONE;
    for (int depth = 0; depth < LENGTH(chain); depth++)
        order = product(order, TO_SMALL(LENGTH(ELEMENT(ELEMENT(chain, depth), LEVEL_ORBIT))));
    return order;
}

bool chain_contains(Value chain, Value permutation) {
    Scope scope = open_scope();
    bool contains = is_identity(sift(chain, 0, permutation));
    close_scope(scope, NULL);
    return contains;
}
