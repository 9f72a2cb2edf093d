/* Checks linkages against the rules that the parser should have kept, and picks the likeliest. */
#include <string.h>

#include "link.h"

enum { SAMPLE_SIZE = 4, COST_WEIGHT = 8 };

static int find_root(const int *parents, int word) {
    while (parents[word] != word)
        word = parents[word];
    return word;
}

static bool cross(const Link *a, const Link *b) {
    if (a->words[LEFT] > b->words[LEFT])
        return cross(b, a);
    if (a->words[LEFT] == b->words[LEFT])
        return a->words[RIGHT] == b->words[RIGHT];
    return b->words[LEFT] < a->words[RIGHT] && a->words[RIGHT] < b->words[RIGHT];
}

static void check_linkage(const Linkage *linkage, int length, int skips) {
    int parents[MAX_WORDS], pieces = length;
    for (int word = 0; word < length; word++)
        parents[word] = word;
    for (const Link *link = linkage->links; link < linkage->links + linkage->link_count; link++) {
        if (!connectors_match(link->connectors[LEFT], link->connectors[RIGHT]))
            fatal("a link joins connectors that do not match");
        for (const Link *other = linkage->links; other < link; other++)
            if (cross(link, other))
                fatal("two links cross or coincide");
        int a = find_root(parents, link->words[LEFT]), b = find_root(parents, link->words[RIGHT]);
        pieces -= a != b;
        parents[MAX(a, b)] = MIN(a, b);
    }
    if (pieces != skips + 1)
        fatal("a linkage that skips %d words is in %d pieces", skips, pieces);
}

/* Short links and cheap disjuncts make the likelier reading. */
static int penalty_of(const Linkage *linkage) {
    int penalty = COST_WEIGHT * linkage->cost;
    for (int i = 0; i < linkage->link_count; i++)
        penalty += linkage->links[i].words[RIGHT] - linkage->links[i].words[LEFT];
    return penalty;
}

static uint64_t digest_links(uint64_t digest, const Linkage *linkage) {
    for (int i = 0; i < linkage->link_count; i++) {
        const Link *link = &linkage->links[i];
        const char *a = link->connectors[LEFT]->name, *b = link->connectors[RIGHT]->name;
        const char *label = strlen(a) >= strlen(b) ? a : b;
        digest = digest_word(digest, link->words[LEFT] * MAX_WORDS + link->words[RIGHT]);
        digest = digest_bytes(digest, label, strlen(label));
    }
    return digest;
}

uint64_t choose_linkage(Parser *parser, const Sentence *sentence, int skips, int64_t count,
                        uint64_t digest) {
    Linkage linkages[SAMPLE_SIZE];
    int samples = (int)MIN(count, SAMPLE_SIZE), best = 0, least = 0;
    for (int i = 0; i < samples; i++) {
        extract_linkage(parser, skips, count * i / samples, &linkages[i]);
        check_linkage(&linkages[i], sentence->length, skips);
        int penalty = penalty_of(&linkages[i]);
        digest = digest_word(digest, penalty);
        if (i == 0 || penalty < least) {
            best = i;
            least = penalty;
        }
    }
    return samples > 0 ? digest_links(digest, &linkages[best]) : digest;
}
