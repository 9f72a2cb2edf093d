/* Compiles a regular expression to a list of nodes. */
#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "regex.h"

typedef struct {
    Regex *regex;
    const char *start, *next, *end;
    bool any_case;
    bool group_consumes[MAX_GROUPS];
} Reader;

static void reject(const Reader *reader, const char *problem) {
    fatal("%s in /%.*s/", problem, (int)(reader->end - reader->start), reader->start);
}

static bool skip(Reader *reader, char c) {
    if (reader->next == reader->end || *reader->next != c)
        return false;
    reader->next++;
    return true;
}

static int take(Reader *reader) {
    if (reader->next == reader->end)
        reject(reader, "an early end");
    return (unsigned char)*reader->next++;
}

/* Offsets are relative, so a finished part of the pattern may be moved along as a whole. */
static Node *insert_node(Regex *regex, int at, NodeKind kind, int operand) {
    Node *node = &regex->nodes[at];
    memmove(node + 1, node, (regex->node_count++ - at) * sizeof *node);
    *node = (Node){.kind = kind, .operand = operand};
    return node;
}

static Node *add_node(Regex *regex, NodeKind kind, int operand) {
    return insert_node(regex, regex->node_count, kind, operand);
}

static void add_range(CharacterSet *set, int first, int last) {
    for (int c = first; c <= last; c++)
        set->bits[c >> 5] |= 1u << (c & 31);
}

static void add_set(CharacterSet *set, const CharacterSet *other, bool inverted) {
    for (int i = 0; i < COUNT_OF(set->bits); i++)
        set->bits[i] |= inverted ? ~other->bits[i] : other->bits[i];
}

static void add_literals(const Reader *reader, CharacterSet *set, int first, int last) {
    add_range(set, first, last);
    for (int c = first; reader->any_case && c <= last; c++) {
        add_range(set, tolower(c), tolower(c));
        add_range(set, toupper(c), toupper(c));
    }
}

/* Adds the class that a backslash and this letter name, if they name one. */
static bool add_class(CharacterSet *set, int letter) {
    const char *ranges;
    switch (tolower(letter)) {
    case 'd': ranges = "09"; break;
    case 's': ranges = "\t\r  "; break;
    case 'w': ranges = "09AZaz__"; break;
    default: return false;
    }
    CharacterSet members = {{0}};
    for (; *ranges != '\0'; ranges += 2)
        add_range(&members, ranges[0], ranges[1]);
    add_set(set, &members, isupper(letter));
    return true;
}

static void read_set(Reader *reader, CharacterSet *set) {
    bool inverted = skip(reader, '^');
    CharacterSet members = {{0}};
    while (!skip(reader, ']')) {
        int first = take(reader);
        if (first == '\\' && add_class(&members, first = take(reader)))
            continue;
        int last = first;
        if (reader->end - reader->next > 1 && reader->next[1] != ']' && skip(reader, '-'))
            last = take(reader);
        add_literals(reader, &members, first, last);
    }
    add_set(set, &members, inverted);
}

static bool read_alternatives(Reader *reader);

static bool read_group(Reader *reader) {
    Regex *regex = reader->regex;
    bool captures = !skip(reader, '?');
    if (!captures && !skip(reader, ':'))
        reject(reader, "an unknown kind of group");
    int group = captures ? regex->group_count++ : 0;
    if (group == MAX_GROUPS)
        reject(reader, "too many groups");
    if (captures)
        add_node(regex, RE_MARK, 2 * group);
    bool consumes = read_alternatives(reader);
    if (!skip(reader, ')'))
        reject(reader, "an unclosed group");
    if (captures) {
        add_node(regex, RE_MARK, 2 * group + 1);
        reader->group_consumes[group] = consumes;
    }
    return consumes;
}

/* This and the other readers return whether their part always matches at least one character. */
static bool read_atom(Reader *reader) {
    Regex *regex = reader->regex;
    CharacterSet set = {{0}};
    int c = take(reader);
    if (c == '(')
        return read_group(reader);
    if (c == '^' || c == '$') {
        add_node(regex, c == '^' ? RE_START : RE_END, 0);
        return false;
    }
    bool escaped = c == '\\';
    if (escaped)
        c = take(reader);
    if (escaped && (c == 'b' || isdigit(c))) {
        if (c != 'b' && c - '0' >= regex->group_count)
            reject(reader, "a reference to no group");
        add_node(regex, c == 'b' ? RE_BOUNDARY : RE_BACKREFERENCE, c - '0');
        return c != 'b' && reader->group_consumes[c - '0'];
    }

    NodeKind kind = RE_SET;
    if (!escaped && c == '.') {
        memset(&set, 0xff, sizeof set);
    } else if (!escaped && c == '[') {
        read_set(reader, &set);
    } else if (!escaped || !add_class(&set, c)) {
        add_literals(reader, &set, c, c);
        if (!reader->any_case)
            kind = RE_CHARACTER;
    }
    add_node(regex, kind, c)->set = set;
    return true;
}

static bool read_piece(Reader *reader) {
    Regex *regex = reader->regex;
    int start = regex->node_count;
    bool consumes = read_atom(reader);
    if (!skip(reader, '*') && !skip(reader, '+') && !skip(reader, '?'))
        return consumes;
    bool optional = reader->next[-1] != '+', loops = reader->next[-1] != '?';
    bool lazy = skip(reader, '?');
    if (loops && !consumes)
        reject(reader, "a loop that may match nothing");

    Node *node = &regex->nodes[start];
    if (regex->node_count == start + 1 && (node->kind == RE_CHARACTER || node->kind == RE_SET)) {
        *node = (Node){RE_REPEAT, 0, !optional, loops ? INT_MAX : 1, lazy, node->set};
    } else {
        if (loops)
            add_node(regex, RE_FORK, start - regex->node_count)->lazy = !lazy;
        if (optional)
            insert_node(regex, start, RE_FORK, regex->node_count - start + 1)->lazy = lazy;
    }
    return consumes && !optional;
}

static bool read_alternatives(Reader *reader) {
    Regex *regex = reader->regex;
    int start = regex->node_count;
    bool consumes = false;
    while (reader->next < reader->end && *reader->next != '|' && *reader->next != ')')
        consumes |= read_piece(reader);
    if (skip(reader, '|')) {
        insert_node(regex, start, RE_FORK, regex->node_count - start + 2);
        int jump = regex->node_count;
        add_node(regex, RE_JUMP, 0);
        consumes &= read_alternatives(reader);
        regex->nodes[jump].operand = regex->node_count - jump;
    }
    return consumes;
}

/* Collects the characters that a match from this node on may start with. */
static void collect_first(const Node *node, CharacterSet *first) {
    for (; node->kind != RE_ACCEPT; node += node->kind == RE_JUMP ? node->operand : 1) {
        if (node->kind == RE_FORK && node->operand > 0)
            collect_first(node + node->operand, first);
        add_set(first, &node->set, false);
        if (node->kind == RE_CHARACTER || node->kind == RE_SET || node->least > 0)
            return;
    }
}

Regex *compile_regex(const char *pattern, int length, bool any_case) {
    Regex *regex = checked_calloc(1, sizeof *regex);
    /* No character of the pattern makes more than two nodes. */
    regex->nodes = checked_malloc((2 * length + 1) * sizeof(Node));
    regex->group_count = 1;
    Reader reader = {regex, pattern, pattern, pattern + length, any_case, {false}};
    regex->may_be_empty = !read_alternatives(&reader);
    if (reader.next != reader.end)
        reject(&reader, "an unopened group");
    add_node(regex, RE_ACCEPT, 0);
    regex->nodes = checked_realloc(regex->nodes, regex->node_count * sizeof(Node));
    collect_first(regex->nodes, &regex->first);
    return regex;
}

void free_regex(Regex *regex) {
    free(regex->nodes);
    free(regex);
}
