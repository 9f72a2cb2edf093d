/*
 * LZ77: replaces repeated strings with references to earlier ones. Positions that start with the
 * same three bytes are linked in a hash chain, newest first.
 */
#include <stdlib.h>

#include "deflate.h"

enum {
    HASH_BITS = 15,
    HASH_SIZE = 1 << HASH_BITS,
    WINDOW_MASK = WINDOW_SIZE - 1,
    /* Further back than this, the shortest match takes more bits than its literals would. */
    SHORT_MATCH_REACH = 4096
};

/* How hard a compression level tries. */
typedef struct {
    int max_probes;  /* the links of a chain to follow */
    int long_enough; /* a match of this length ends the search */
    int defer_below; /* a shorter match is dropped if the next position has a longer one */
} Effort;

static const Effort efforts[MAX_LEVEL] = {{4, 8, 0},      {8, 16, 0},      {24, 32, 0},
                                          {16, 24, 6},    {32, 48, 12},    {96, 96, 24},
                                          {256, 128, 48}, {768, 258, 128}, {2048, 258, 258}};

typedef struct {
    int length;
    int distance;
} Match;

typedef struct {
    const uint8_t *input;
    int size;
    const Effort *effort;
    int newest[HASH_SIZE];     /* one more than the latest position with each hash, or 0 */
    uint16_t gap[WINDOW_SIZE]; /* from a position back to the next in its chain */
} Matcher;

static unsigned hash_at(const uint8_t *bytes) {
    return (bytes[0] << 10 ^ bytes[1] << 5 ^ bytes[2]) & (HASH_SIZE - 1);
}

/* Puts a position at the head of its chain. A gap of a whole window ends the chain. */
static void insert(Matcher *matcher, int position) {
    int gap = WINDOW_SIZE;
    if (position + MIN_MATCH <= matcher->size) {
        int *newest = &matcher->newest[hash_at(matcher->input + position)];
        if (*newest != 0)
            gap = MIN(position + 1 - *newest, WINDOW_SIZE);
        *newest = position + 1;
    }
    matcher->gap[position & WINDOW_MASK] = (uint16_t)gap;
}

/* Inserts a position and returns its best match that is longer than `to_beat`, or one of length 0.
 */
static Match find_match(Matcher *matcher, int position, int to_beat) {
    Match best = {0, 0};
    insert(matcher, position);
    int limit = MIN(MAX_MATCH, matcher->size - position);
    if (to_beat >= limit)
        return best;

    const uint8_t *here = matcher->input + position;
    int long_enough = MIN(matcher->effort->long_enough, limit);
    int distance = matcher->gap[position & WINDOW_MASK];
    for (int probes = matcher->effort->max_probes; probes > 0 && distance < WINDOW_SIZE; probes--) {
        const uint8_t *there = here - distance;
        /* Most candidates fail at the byte that would make them the best, so look there first. */
        if (there[to_beat] == here[to_beat] && there[to_beat - 1] == here[to_beat - 1] &&
            there[0] == here[0]) {
            int length = 1;
            while (length < limit && there[length] == here[length])
                length++;
            if (length > to_beat) {
                best.length = to_beat = length;
                best.distance = distance;
                if (length >= long_enough)
                    break;
            }
        }
        distance += matcher->gap[(position - distance) & WINDOW_MASK];
    }

    if (best.length == MIN_MATCH && best.distance > SHORT_MATCH_REACH)
        best.length = 0;
    return best;
}

static void parse(Matcher *matcher, Encoder *encoder) {
    int position = 0;
    while (position < matcher->size) {
        Match match = find_match(matcher, position, MIN_MATCH - 1);
        if (match.length == 0) {
            encode_literal(encoder, matcher->input[position++]);
            continue;
        }

        int next = position + 1; /* the first position not yet in a chain */
        while (match.length < matcher->effort->defer_below) {
            Match later = find_match(matcher, next++, match.length);
            if (later.length == 0)
                break;
            encode_literal(encoder, matcher->input[position++]);
            match = later;
        }

        encode_match(encoder, match.length, match.distance);
        position += match.length;
        while (next < position)
            insert(matcher, next++);
    }
}

int compressed_bound(int size) {
    return size + size / 8 + 64;
}

int compress(const uint8_t *input, int size, int level, uint8_t *output) {
    Matcher *matcher = checked_calloc(1, sizeof *matcher);
    matcher->input = input;
    matcher->size = size;
    matcher->effort = &efforts[level - 1];

    Encoder *encoder = encoder_open(input, output);
    parse(matcher, encoder);
    free(matcher);
    return encoder_close(encoder);
}
