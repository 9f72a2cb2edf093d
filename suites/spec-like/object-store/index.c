/*
 * B-trees, a node to a chunk. Entries are ordered by value and then, unless values are unique, by
 * handle. Nodes are split or filled on the way down, so that no change has to climb back.
 */
#include "store.h"

enum { MIN_ENTRIES = 5, MAX_ENTRIES = 2 * MIN_ENTRIES + 1 };
enum { ENTRY_WORD, ENTRY_OBJECT, ENTRY_SIZE };
/* A leaf's children are all 0. */
enum {
    NODE_COUNT,
    NODE_CHILDREN,
    NODE_ENTRIES = NODE_CHILDREN + MAX_ENTRIES + 1,
    NODE_SIZE = NODE_ENTRIES + MAX_ENTRIES * ENTRY_SIZE
};

/* A view of a node, which follows changes to it. */
typedef struct {
    ChunkId id;
    const Word *words;
} Node;

typedef struct {
    Value value;
    Handle object; /* 0 comes before every object */
    bool unique;
} Key;

static Word count_of(Node node) {
    return node.words[NODE_COUNT];
}

static bool is_leaf(Node node) {
    return node.words[NODE_CHILDREN] == 0;
}

static Word entry_offset(Word position) {
    return NODE_ENTRIES + position * ENTRY_SIZE;
}

static const Word *entry_at(Node node, Word position) {
    return node.words + entry_offset(position);
}

static Status open_node(Store *store, ChunkId id, Node *node) {
    node->id = id;
    TRY(chunk_view(store, id, 0, NODE_SIZE, &node->words));
    REQUIRE(count_of(*node) <= MAX_ENTRIES, CORRUPT);
    return OK;
}

static Status open_child(Store *store, Node parent, Word position, Node *child) {
    REQUIRE(position <= count_of(parent), BAD_OFFSET);
    TRY(open_node(store, parent.words[NODE_CHILDREN + position], child));
    return OK;
}

static Status open_root(Store *store, FieldId id, const Field **field, Node *root) {
    ChunkId chunk;
    TRY(schema_field(store, id, field));
    REQUIRE((*field)->spec.flags & INDEXED, BAD_FIELD);
    TRY(chunk_get(store, store->root, ROOT_INDICES + id, &chunk));
    TRY(open_node(store, chunk, root));
    return OK;
}

static Status create_node(Store *store, Node *node) {
    ChunkId id;
    TRY(chunk_create(store, NODE_SIZE, &id));
    TRY(open_node(store, id, node));
    return OK;
}

static Status make_key(Store *store, const Field *field, Word word, Handle object, Key *key) {
    TRY(value_decode(store, field->spec.type, word, &key->value));
    key->object = object;
    key->unique = field->spec.flags & UNIQUE;
    return OK;
}

/* Finds the first entry that is not below the key. */
static Status search_node(Store *store, Node node, const Key *key, Word *position, bool *found) {
    Word low = 0, high = count_of(node);
    *found = false;
    while (low < high) {
        Word middle = (low + high) / 2;
        const Word *entry = entry_at(node, middle);
        Value value;
        int order;
        TRY(value_decode(store, key->value.type, entry[ENTRY_WORD], &value));
        TRY(value_compare(store, &key->value, &value, &order));
        if (order == 0 && !key->unique && key->object != entry[ENTRY_OBJECT])
            order = key->object < entry[ENTRY_OBJECT] ? -1 : 1;
        if (order > 0) {
            low = middle + 1;
        } else {
            high = middle;
            *found = order == 0;
        }
    }
    *position = low;
    return OK;
}

static Status copy_entries(Store *store, Node to, Word at, Node from, Word first, Word count) {
    TRY(chunk_copy(store, to.id, entry_offset(at), from.id, entry_offset(first),
                   count * ENTRY_SIZE));
    return OK;
}

static Status copy_children(Store *store, Node to, Word at, Node from, Word first, Word count) {
    if (!is_leaf(from))
        TRY(chunk_copy(store, to.id, NODE_CHILDREN + at, from.id, NODE_CHILDREN + first, count));
    return OK;
}

/* Adds an entry at `position`, and a child at `side`, which is that or the next. */
static Status add_entry(Store *store, Node node, Word position, const Word *entry, Word side,
                        ChunkId child) {
    Word count = count_of(node);
    REQUIRE(count < MAX_ENTRIES && position <= count, CORRUPT);
    TRY(copy_entries(store, node, position + 1, node, position, count - position));
    TRY(chunk_write(store, node.id, entry_offset(position), ENTRY_SIZE, entry));
    if (child != 0) {
        TRY(copy_children(store, node, side + 1, node, side, count + 1 - side));
        TRY(chunk_put(store, node.id, NODE_CHILDREN + side, child));
    }
    TRY(chunk_put(store, node.id, NODE_COUNT, count + 1));
    return OK;
}

static Status drop_entry(Store *store, Node node, Word position, Word side) {
    Word count = count_of(node);
    REQUIRE(position < count, CORRUPT);
    TRY(copy_entries(store, node, position, node, position + 1, count - position - 1));
    TRY(copy_children(store, node, side, node, side + 1, count - side));
    TRY(chunk_put(store, node.id, NODE_COUNT, count - 1));
    return OK;
}

static Status split_child(Store *store, Node parent, Word position, Node child) {
    Node right;
    TRY(create_node(store, &right));
    TRY(copy_entries(store, right, 0, child, MIN_ENTRIES + 1, MIN_ENTRIES));
    TRY(copy_children(store, right, 0, child, MIN_ENTRIES + 1, MIN_ENTRIES + 1));
    TRY(chunk_put(store, right.id, NODE_COUNT, MIN_ENTRIES));
    TRY(add_entry(store, parent, position, entry_at(child, MIN_ENTRIES), position + 1, right.id));
    TRY(chunk_put(store, child.id, NODE_COUNT, MIN_ENTRIES));
    return OK;
}

/* Gives a child at its minimum one more entry, from a neighbour or by merging with it. */
static Status fill_child(Store *store, Node parent, Word position) {
    Word between = position > 0 ? position - 1 : 0;
    const Word *separator = entry_at(parent, between);
    Node left, right;
    TRY(open_child(store, parent, between, &left));
    TRY(open_child(store, parent, between + 1, &right));
    Word count = count_of(left);
    if (count > MIN_ENTRIES) {
        TRY(add_entry(store, right, 0, separator, 0, left.words[NODE_CHILDREN + count]));
        TRY(copy_entries(store, parent, between, left, count - 1, 1));
        TRY(drop_entry(store, left, count - 1, count));
        return OK;
    }
    TRY(add_entry(store, left, count, separator, count + 1, right.words[NODE_CHILDREN]));
    if (count_of(right) > MIN_ENTRIES) {
        TRY(copy_entries(store, parent, between, right, 0, 1));
        TRY(drop_entry(store, right, 0, 0));
        return OK;
    }
    TRY(copy_entries(store, left, count + 1, right, 0, MIN_ENTRIES));
    TRY(copy_children(store, left, count + 2, right, 1, MIN_ENTRIES));
    TRY(chunk_put(store, left.id, NODE_COUNT, MAX_ENTRIES));
    TRY(drop_entry(store, parent, between, between + 1));
    TRY(chunk_delete(store, right.id));
    return OK;
}

Status index_create(Store *store, FieldId id) {
    Node root;
    TRY(create_node(store, &root));
    TRY(chunk_put(store, store->root, ROOT_INDICES + id, root.id));
    return OK;
}

Status index_insert(Store *store, FieldId id, Word word, Handle object) {
    const Field *field;
    Node node, child;
    Key key;
    TRY(open_root(store, id, &field, &node));
    TRY(make_key(store, field, word, object, &key));
    if (count_of(node) == MAX_ENTRIES) {
        child = node;
        TRY(create_node(store, &node));
        TRY(chunk_put(store, node.id, NODE_CHILDREN, child.id));
        TRY(chunk_put(store, store->root, ROOT_INDICES + id, node.id));
    }
    for (;;) {
        Word position;
        bool found;
        TRY(search_node(store, node, &key, &position, &found));
        REQUIRE(!found, DUPLICATE);
        if (is_leaf(node)) {
            TRY(add_entry(store, node, position, (Word[]){word, object}, position, 0));
            return OK;
        }
        TRY(open_child(store, node, position, &child));
        if (count_of(child) == MAX_ENTRIES)
            TRY(split_child(store, node, position, child));
        else
            node = child;
    }
}

/* Overwrites an inner node's entry with the one before it, which becomes the key to remove. */
static Status promote_predecessor(Store *store, const Field *field, Node node, Word position,
                                  Key *key) {
    Node leaf;
    TRY(open_child(store, node, position, &leaf));
    while (!is_leaf(leaf))
        TRY(open_child(store, leaf, count_of(leaf), &leaf));
    const Word *entry = entry_at(leaf, count_of(leaf) - 1);
    TRY(chunk_write(store, node.id, entry_offset(position), ENTRY_SIZE, entry));
    TRY(make_key(store, field, entry[ENTRY_WORD], entry[ENTRY_OBJECT], key));
    return OK;
}

Status index_remove(Store *store, FieldId id, Word word, Handle object) {
    const Field *field;
    Node root, child;
    Key key;
    TRY(open_root(store, id, &field, &root));
    TRY(make_key(store, field, word, object, &key));
    for (Node node = root;;) {
        Word position;
        bool found;
        TRY(search_node(store, node, &key, &position, &found));
        if (is_leaf(node)) {
            REQUIRE(found, CORRUPT);
            TRY(drop_entry(store, node, position, position));
            break;
        }
        TRY(open_child(store, node, position, &child));
        if (count_of(child) == MIN_ENTRIES) {
            TRY(fill_child(store, node, position));
            continue;
        }
        if (found)
            TRY(promote_predecessor(store, field, node, position, &key));
        node = child;
    }
    if (count_of(root) == 0 && !is_leaf(root)) {
        TRY(chunk_put(store, store->root, ROOT_INDICES + id, root.words[NODE_CHILDREN]));
        TRY(chunk_delete(store, root.id));
    }
    return OK;
}

static Status scan_node(Store *store, Node node, const Key *from, Visitor *visit, void *context,
                        bool *stop) {
    Word position = 0;
    bool found;
    if (from != NULL)
        TRY(search_node(store, node, from, &position, &found));
    for (; !*stop; position++, from = NULL) {
        if (!is_leaf(node)) {
            Node child;
            TRY(open_child(store, node, position, &child));
            TRY(scan_node(store, child, from, visit, context, stop));
        }
        if (*stop || position == count_of(node))
            break;
        TRY(visit(store, entry_at(node, position)[ENTRY_OBJECT], context, stop));
    }
    return OK;
}

Status index_scan(Store *store, FieldId id, Value from, Visitor *visit, void *context) {
    const Field *field;
    Node root;
    bool stop = false;
    TRY(open_root(store, id, &field, &root));
    REQUIRE(from.type == field->spec.type, BAD_TYPE);
    TRY(scan_node(store, root, &(Key){from, 0, false}, visit, context, &stop));
    return OK;
}

static Status take_first(Store *store, Handle object, void *context, bool *stop) {
    REQUIRE(object != 0, CORRUPT);
    *(Handle *)context = object;
    *stop = true;
    return OK;
}

Status index_seek(Store *store, FieldId id, Value from, Handle *object) {
    *object = 0;
    TRY(index_scan(store, id, from, take_first, object));
    REQUIRE(*object != 0, NOT_FOUND);
    return OK;
}
