/* The transposition table. A bucket keeps the deepest search that fell in it, and the latest. */
#include "chess.h"

const Entry *probe(const Table *table, uint64_t key) {
    const Bucket *bucket = &table->buckets[key & table->mask];
    if (bucket->deepest.key == key)
        return &bucket->deepest;
    return bucket->latest.key == key ? &bucket->latest : NULL;
}

/* The search counts a mate's distance from the root, and the table from the entry's position. */
static int shift_mate(int score, int plies) {
    return score >= WON ? score + plies : score <= -WON ? score - plies : score;
}

int stored_score(const Entry *entry, int ply) {
    return shift_mate(entry->score, -ply);
}

void store(Table *table, uint64_t key, int depth, int ply, int score, Bound bound, Move move) {
    Bucket *bucket = &table->buckets[key & table->mask];
    Entry *entry = &bucket->latest;
    if (bucket->deepest.key == key) {
        entry = &bucket->deepest;
    } else if (depth >= bucket->deepest.depth) {
        bucket->latest = bucket->deepest;
        entry = &bucket->deepest;
    }
    if (move != NO_MOVE || entry->key != key)
        entry->move = move;
    entry->key = key;
    entry->score = (int16_t)shift_mate(score, ply);
    entry->depth = (uint8_t)depth;
    entry->bound = (uint8_t)bound;
}
