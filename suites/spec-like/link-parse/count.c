/*
 * Counts linkages by memoised recursion over regions. A region is the words between two others,
 * which still have connectors to satisfy inside it. It is split at the word that takes the left
 * end's farthest connector, or the right end's if the left has none.
 */
#include <string.h>

#include "link.h"

enum { MAX_COUNT = 1000000000, BUCKETS_PER_PAIR = 8 };

typedef struct {
    int left, right, skips;
    const Connector *from_left, *from_right;
} Region;

typedef struct Memo {
    Region region;
    int64_t count;
    struct Memo *next;
} Memo;

struct Parser {
    const Sentence *sentence;
    ConnectorSet farthest[MAX_WORDS][2]; /* each word's disjuncts, by the first on each side */
    Memo **memos;
    unsigned bucket_count;
};

/* A search for the linkage with a given number. It ends when the number drops below 0. */
typedef struct {
    int64_t index;
    Linkage *linkage;
} Search;

Parser *open_parser(const Sentence *sentence) {
    Parser *parser = pool_take(sentence->pool, sizeof *parser);
    parser->sentence = sentence;
    parser->bucket_count = BUCKETS_PER_PAIR * sentence->length * sentence->length + 1;
    size_t size = parser->bucket_count * sizeof(Memo *);
    parser->memos = memset(pool_take(sentence->pool, size), 0, size);
    memset(parser->farthest, 0, sentence->length * sizeof parser->farthest[0]);
    for (int word = 0; word < sentence->length; word++)
        for (const Disjunct *disjunct = sentence->disjuncts[word]; disjunct != NULL;
             disjunct = disjunct->next)
            for (Side side = LEFT; side <= RIGHT; side++)
                if (disjunct->sides[side] != NULL)
                    set_add(sentence->pool, &parser->farthest[word][side], disjunct->sides[side],
                            disjunct);
    return parser;
}

void close_parser(Parser *parser) {
    Pool *pool = parser->sentence->pool;
    for (unsigned i = 0; i < parser->bucket_count; i++) {
        for (Memo *memo = parser->memos[i], *next; memo != NULL; memo = next) {
            next = memo->next;
            pool_give(pool, memo, sizeof *memo);
        }
    }
    pool_give(pool, parser->memos, parser->bucket_count * sizeof(Memo *));
    for (int word = 0; word < parser->sentence->length; word++)
        for (Side side = LEFT; side <= RIGHT; side++)
            set_clear(pool, &parser->farthest[word][side]);
    pool_give(pool, parser, sizeof *parser);
}

static unsigned hash_region(const Region *region) {
    unsigned hash = (region->skips * MAX_WORDS + region->left) * MAX_WORDS + region->right;
    hash = hash * 2049 + (region->from_left == NULL ? 0 : region->from_left->serial);
    return hash * 257 + (region->from_right == NULL ? 0 : region->from_right->serial);
}

static int64_t split_region(Parser *parser, const Region *region, Search *search);

static int64_t count_region(Parser *parser, const Region *region) {
    int inside = region->right - region->left - 1;
    if (region->from_left == NULL && region->from_right == NULL)
        return region->skips == inside;
    if (region->skips >= inside)
        return 0;
    Memo **bucket = &parser->memos[hash_region(region) % parser->bucket_count];
    for (const Memo *memo = *bucket; memo != NULL; memo = memo->next) {
        const Region *known = &memo->region;
        if (known->from_left == region->from_left && known->from_right == region->from_right &&
            known->left == region->left && known->right == region->right &&
            known->skips == region->skips)
            return memo->count;
    }
    int64_t count = split_region(parser, region, NULL);
    Memo *memo = pool_take(parser->sentence->pool, sizeof *memo);
    *memo = (Memo){*region, count, *bucket};
    *bucket = memo;
    return count;
}

static bool ends_can_link(const Region *region) {
    const Connector *a = region->from_left, *b = region->from_right;
    return a != NULL && b != NULL && a->nearest <= region->right && b->nearest >= region->left &&
           connectors_match(a, b);
}

static void search_region(Parser *parser, const Region *region, int64_t index, Linkage *linkage) {
    if (region->from_left != NULL || region->from_right != NULL)
        split_region(parser, region, &(Search){index, linkage});
}

/* Counts the ways under a link between a region's ends. A multiple connector may stay for more. */
static int64_t count_under_link(Parser *parser, const Region *region, Search *search) {
    const Connector *a = region->from_left, *b = region->from_right;
    Region inner = *region;
    int64_t total = 0;
    for (int keep_a = 0; keep_a <= a->multiple; keep_a++) {
        for (int keep_b = 0; keep_b <= b->multiple; keep_b++) {
            inner.from_left = keep_a ? a : a->next;
            inner.from_right = keep_b ? b : b->next;
            int64_t count = count_region(parser, &inner);
            if (search != NULL && search->index >= total && search->index < total + count)
                search_region(parser, &inner, search->index - total, search->linkage);
            total += count;
        }
    }
    return MIN(total, MAX_COUNT);
}

static void search_half(Parser *parser, const Region *half, bool linked, int64_t index,
                        Linkage *linkage) {
    if (!linked) {
        search_region(parser, half, index, linkage);
        return;
    }
    if (linkage->link_count == COUNT_OF(linkage->links))
        fatal("a linkage has more links than can lie uncrossed");
    linkage->links[linkage->link_count++] =
        (Link){{half->left, half->right}, {half->from_left, half->from_right}};
    count_under_link(parser, half, &(Search){index, linkage});
}

/* Counts the ways with one disjunct at `word`, linked to the `anchor` end and perhaps the other. */
static int64_t split_at(Parser *parser, const Region *region, Side anchor, int word,
                        const Disjunct *disjunct, Search *search) {
    Region halves[2] = {{region->left, word, 0, region->from_left, disjunct->sides[LEFT]},
                        {word, region->right, 0, disjunct->sides[RIGHT], region->from_right}};
    Region *near = &halves[anchor], *far = &halves[!anchor];
    if (!ends_can_link(near))
        return 0;
    int64_t total = 0;
    for (; near->skips <= region->skips; near->skips++) {
        far->skips = region->skips - near->skips;
        int64_t near_count = count_under_link(parser, near, NULL);
        if (near_count == 0)
            continue;
        int64_t apart = count_region(parser, far);
        int64_t joined = ends_can_link(far) ? count_under_link(parser, far, NULL) : 0;
        int64_t count = near_count * (apart + joined);
        if (search != NULL && search->index >= 0 && (search->index -= count) < 0) {
            int64_t index = search->index + count, rest = index / near_count;
            search->linkage->cost += disjunct->cost;
            search_half(parser, near, true, index % near_count, search->linkage);
            search_half(parser, far, rest >= apart, rest >= apart ? rest - apart : rest,
                        search->linkage);
        }
        total = MIN(total + count, MAX_COUNT);
    }
    return total;
}

static int64_t split_region(Parser *parser, const Region *region, Search *search) {
    Side anchor = region->from_left != NULL ? LEFT : RIGHT;
    const Connector *connector = anchor == LEFT ? region->from_left : region->from_right;
    int first = anchor == LEFT ? connector->nearest : region->left + 1;
    int last = region->from_right != NULL ? region->from_right->nearest : region->right - 1;
    int64_t total = 0;
    for (int word = first; word <= last; word++) {
        for (const Candidate *candidate = parser->farthest[word][anchor].buckets[connector->bucket];
             candidate != NULL; candidate = candidate->next) {
            total += split_at(parser, region, anchor, word, candidate->disjunct, search);
            if (search != NULL && search->index < 0)
                return total;
        }
    }
    return MIN(total, MAX_COUNT);
}

static int64_t split_sentence(Parser *parser, int skips, Search *search) {
    int64_t total = 0;
    for (const Disjunct *wall = parser->sentence->disjuncts[0]; wall != NULL; wall = wall->next) {
        Region whole = {0, parser->sentence->length, skips, wall->sides[RIGHT], NULL};
        int64_t count = count_region(parser, &whole);
        if (search != NULL && search->index >= total && search->index < total + count)
            search_region(parser, &whole, search->index - total, search->linkage);
        total += count;
    }
    return MIN(total, MAX_COUNT);
}

int64_t count_linkages(Parser *parser, int skips) {
    return split_sentence(parser, skips, NULL);
}

void extract_linkage(Parser *parser, int skips, int64_t index, Linkage *linkage) {
    linkage->link_count = linkage->cost = 0;
    split_sentence(parser, skips, &(Search){index, linkage});
}
