/* Numbered chunks of words. Every access is checked, and every change is logged. */
#include <stdlib.h>

#include "store.h"

enum { MAX_CHUNK_SIZE = 1 << 20 };

static Status find_chunk(Store *store, ChunkId id, Chunk **chunk) {
    REQUIRE(store->mode != IDLE, BAD_STATE);
    REQUIRE(id != 0 && id < store->chunk_count, BAD_CHUNK);
    *chunk = &store->chunks[id];
    REQUIRE((*chunk)->words != NULL && !(*chunk)->doomed, BAD_CHUNK);
    return OK;
}

/* A chunk that this transaction made needs no log, as an abort frees it. */
static Status overwrite(Store *store, Chunk *chunk, ChunkId id, Word offset, Word word) {
    Word old = chunk->words[offset];
    if (chunk->born != store->transaction && old != word)
        TRY(transaction_log(store, (Change){WRITTEN, id, offset, old}));
    chunk->words[offset] = word;
    return OK;
}

Status chunk_create(Store *store, Word size, ChunkId *id) {
    REQUIRE(store->mode == WRITING, BAD_STATE);
    REQUIRE(size > 0 && size <= MAX_CHUNK_SIZE, FULL);
    if (store->free_chunk != 0) {
        *id = store->free_chunk;
        store->free_chunk = store->chunks[*id].next_free;
    } else {
        if (store->chunk_count >= store->chunk_capacity) {
            store->chunk_capacity = 2 * store->chunk_capacity + 256;
            store->chunks = checked_realloc(store->chunks, store->chunk_capacity * sizeof(Chunk));
        }
        *id = store->chunk_count++;
    }
    store->chunks[*id] =
        (Chunk){checked_calloc(size, sizeof(Word)), size, 0, store->transaction, false};
    TRY(transaction_log(store, (Change){CREATED, *id, 0, 0}));
    return OK;
}

Status chunk_delete(Store *store, ChunkId id) {
    Chunk *chunk;
    TRY(find_chunk(store, id, &chunk));
    TRY(transaction_log(store, (Change){DOOMED, id, 0, 0}));
    chunk->doomed = true;
    return OK;
}

void chunk_release(Store *store, ChunkId id) {
    Chunk *chunk = &store->chunks[id];
    free(chunk->words);
    chunk->words = NULL;
    chunk->next_free = store->free_chunk;
    store->free_chunk = id;
}

Status chunk_size(Store *store, ChunkId id, Word *size) {
    Chunk *chunk;
    TRY(find_chunk(store, id, &chunk));
    *size = chunk->size;
    return OK;
}

Status chunk_view(Store *store, ChunkId id, Word offset, Word count, const Word **words) {
    Chunk *chunk;
    TRY(find_chunk(store, id, &chunk));
    REQUIRE(offset <= chunk->size && count <= chunk->size - offset, BAD_OFFSET);
    *words = chunk->words + offset;
    return OK;
}

Status chunk_get(Store *store, ChunkId id, Word offset, Word *word) {
    Chunk *chunk;
    TRY(find_chunk(store, id, &chunk));
    REQUIRE(offset < chunk->size, BAD_OFFSET);
    *word = chunk->words[offset];
    return OK;
}

Status chunk_put(Store *store, ChunkId id, Word offset, Word word) {
    Chunk *chunk;
    TRY(find_chunk(store, id, &chunk));
    REQUIRE(offset < chunk->size, BAD_OFFSET);
    TRY(overwrite(store, chunk, id, offset, word));
    return OK;
}

Status chunk_add(Store *store, ChunkId id, Word offset, int amount) {
    Word word;
    TRY(chunk_get(store, id, offset, &word));
    TRY(chunk_put(store, id, offset, word + (Word)amount));
    return OK;
}

Status chunk_write(Store *store, ChunkId id, Word offset, Word count, const Word *words) {
    Chunk *chunk;
    TRY(find_chunk(store, id, &chunk));
    REQUIRE(offset <= chunk->size && count <= chunk->size - offset, BAD_OFFSET);
    for (Word i = 0; i < count; i++)
        TRY(overwrite(store, chunk, id, offset + i, words[i]));
    return OK;
}

/* The two ranges may overlap. */
Status chunk_copy(Store *store, ChunkId to, Word to_offset, ChunkId from, Word from_offset,
                  Word count) {
    const Word *words;
    TRY(chunk_view(store, from, from_offset, count, &words));
    if (to != from || to_offset < from_offset) {
        TRY(chunk_write(store, to, to_offset, count, words));
        return OK;
    }
    Chunk *chunk = &store->chunks[to];
    REQUIRE(to_offset <= chunk->size && count <= chunk->size - to_offset, BAD_OFFSET);
    while (count-- > 0)
        TRY(overwrite(store, chunk, to, to_offset + count, words[count]));
    return OK;
}
