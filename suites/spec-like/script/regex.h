/*
 * Regular expressions: . [] [^] \d \s \w and their capitals, ^ $ \b, () (?:) |, \1 to \9, and
 * * + ? with their lazy forms. The matcher backtracks.
 */
#ifndef REGEX_H
#define REGEX_H

#include "value.h"

#define MAX_GROUPS 10

typedef enum {
    RE_CHARACTER,
    RE_SET,
    RE_REPEAT, /* of a set */
    RE_FORK, /* tries the next node and the one that the operand leads to, that one first if lazy */
    RE_JUMP,
    RE_MARK, /* records where a group starts or ends */
    RE_BACKREFERENCE,
    RE_START,
    RE_END,
    RE_BOUNDARY,
    RE_ACCEPT
} NodeKind;

typedef struct {
    uint32_t bits[8];
} CharacterSet;

typedef struct {
    NodeKind kind;
    int operand; /* a character, a mark, a group, or an offset in nodes */
    int least, most;
    bool lazy;
    CharacterSet set;
} Node;

struct Regex {
    Regex *next; /* in its program */
    Node *nodes;
    int node_count, group_count;
    bool may_be_empty;
    CharacterSet first; /* what any other match starts with */
};

/* Group g runs from marks[2 * g] to marks[2 * g + 1], which is NULL if it took no part. */
typedef struct {
    const char *marks[2 * MAX_GROUPS];
    int group_count;
} Match;

static inline bool in_set(const CharacterSet *set, unsigned char c) {
    return set->bits[c >> 5] >> (c & 31) & 1;
}

/* pattern.c */
Regex *compile_regex(const char *pattern, int length, bool any_case);
void free_regex(Regex *regex);

/* match.c */
bool search(const Regex *regex, const String *subject, int from, Match *match);
Value group_value(const Match *match, int group);

#endif
