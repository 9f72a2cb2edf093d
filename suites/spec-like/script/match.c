/* Matches a compiled regular expression, recursing wherever there is a choice to come back to. */
#include <ctype.h>
#include <string.h>

#include "regex.h"

typedef struct {
    const char *start, *end;
    const char **marks;
} Matcher;

static bool match_from(const Matcher *matcher, const Node *node, const char *at);

static bool is_word(unsigned char c) {
    return isalnum(c) || c == '_';
}

/* A cheap test that saves most of the hopeless calls. */
static bool may_follow(const Node *node, const char *at) {
    while (node->kind == RE_MARK)
        node++;
    return node->kind != RE_CHARACTER || (unsigned char)*at == node->operand;
}

static bool match_repeat(const Matcher *matcher, const Node *node, const char *at) {
    const char *limit = at + MIN(matcher->end - at, node->most), *least = at + node->least;
    if (node->lazy) {
        for (;; at++) {
            if (at >= least && may_follow(node + 1, at) && match_from(matcher, node + 1, at))
                return true;
            if (at == limit || !in_set(&node->set, *at))
                return false;
        }
    }
    while (at < limit && in_set(&node->set, *at))
        at++;
    for (; at >= least; at--)
        if (may_follow(node + 1, at) && match_from(matcher, node + 1, at))
            return true;
    return false;
}

static bool match_from(const Matcher *matcher, const Node *node, const char *at) {
    for (;; node++) {
        switch (node->kind) {
        case RE_CHARACTER:
            if (at == matcher->end || (unsigned char)*at++ != node->operand)
                return false;
            break;
        case RE_SET:
            if (at == matcher->end || !in_set(&node->set, *at++))
                return false;
            break;
        case RE_REPEAT: return match_repeat(matcher, node, at);
        case RE_FORK: {
            const Node *preferred = node + (node->lazy ? node->operand : 1);
            if (may_follow(preferred, at) && match_from(matcher, preferred, at))
                return true;
            if (!node->lazy)
                node += node->operand - 1;
            break;
        }
        case RE_JUMP: node += node->operand - 1; break;
        case RE_MARK: {
            const char *before = matcher->marks[node->operand];
            matcher->marks[node->operand] = at;
            if (match_from(matcher, node + 1, at))
                return true;
            matcher->marks[node->operand] = before;
            return false;
        }
        case RE_BACKREFERENCE: {
            const char *first = matcher->marks[2 * node->operand];
            const char *last = matcher->marks[2 * node->operand + 1];
            if (last == NULL || last < first || last - first > matcher->end - at ||
                memcmp(first, at, last - first) != 0)
                return false;
            at += last - first;
            break;
        }
        case RE_START:
            if (at != matcher->start)
                return false;
            break;
        case RE_END:
            if (at != matcher->end)
                return false;
            break;
        case RE_BOUNDARY:
            if ((at > matcher->start && is_word(at[-1])) == is_word(*at))
                return false;
            break;
        case RE_ACCEPT: matcher->marks[1] = at; return true;
        }
    }
}

/* Finds the first match that starts at or after `from`. */
bool search(const Regex *regex, const String *subject, int from, Match *match) {
    Matcher matcher = {subject->text, subject->text + subject->length, match->marks};
    match->group_count = regex->group_count;
    for (int mark = 0; mark < 2 * regex->group_count; mark++)
        match->marks[mark] = NULL;
    int last = regex->nodes[0].kind == RE_START ? 0 : subject->length;
    for (int i = from; i <= last; i++) {
        const char *at = subject->text + i;
        if ((regex->may_be_empty || in_set(&regex->first, *at)) &&
            match_from(&matcher, regex->nodes, at)) {
            match->marks[0] = at;
            return true;
        }
    }
    return false;
}

Value group_value(const Match *match, int group) {
    if (group >= match->group_count || match->marks[2 * group + 1] == NULL)
        return nil();
    const char *first = match->marks[2 * group];
    return string_value(new_string(first, (int)(match->marks[2 * group + 1] - first)));
}
