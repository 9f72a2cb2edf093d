/* Opening and closing a store, the trace of a failure, and transactions with an undo log. */
#include <stdlib.h>

#include "store.h"

void trace_failure(Store *store, const char *function) {
    if (store->trace_depth < MAX_TRACE)
        store->trace[store->trace_depth++] = function;
}

const char *status_name(Status status) {
    static const char *const names[STATUS_COUNT] = {
        "ok",        "not found",  "duplicate",  "out of range", "in use",
        "bad chunk", "bad offset", "bad handle", "bad class",    "bad field",
        "bad type",  "bad state",  "full",       "corrupt"};
    return names[status];
}

Status store_open(Store *store, const ClassSpec *classes, int class_count, const FieldSpec *fields,
                  int field_count) {
    *store = (Store){.chunk_count = 1, .field_count = field_count};
    REQUIRE(field_count <= MAX_FIELDS, FULL);
    for (int i = 0; i < class_count; i++)
        TRY(schema_add_class(store, &classes[i], fields));
    TRY(schema_check_relations(store));

    TRY(transaction_begin(store, true));
    TRY(chunk_create(store, ROOT_SIZE, &store->root));
    TRY(directory_create(store));
    for (FieldId id = 0; id < field_count; id++)
        if (fields[id].flags & INDEXED)
            TRY(index_create(store, id));
    TRY(transaction_commit(store));
    return OK;
}

void store_close(Store *store) {
    for (ChunkId id = 1; id < store->chunk_count; id++)
        free(store->chunks[id].words);
    free(store->chunks);
    free(store->log);
}

Status transaction_begin(Store *store, bool writes) {
    REQUIRE(store->mode == IDLE, BAD_STATE);
    store->mode = writes ? WRITING : READING;
    store->transaction++;
    store->log_count = 0;
    store->trace_depth = 0;
    return OK;
}

Status transaction_log(Store *store, Change change) {
    REQUIRE(store->mode == WRITING, BAD_STATE);
    if (store->log_count == store->log_capacity) {
        store->log_capacity = 2 * store->log_capacity + 64;
        store->log = checked_realloc(store->log, store->log_capacity * sizeof(Change));
    }
    store->log[store->log_count++] = change;
    return OK;
}

Status transaction_commit(Store *store) {
    REQUIRE(store->mode != IDLE, BAD_STATE);
    for (int i = 0; i < store->log_count; i++)
        if (store->log[i].kind == DOOMED)
            chunk_release(store, store->log[i].chunk);
    store->mode = IDLE;
    return OK;
}

Status transaction_abort(Store *store) {
    REQUIRE(store->mode != IDLE, BAD_STATE);
    while (store->log_count > 0) {
        const Change *change = &store->log[--store->log_count];
        Chunk *chunk = &store->chunks[change->chunk];
        REQUIRE(chunk->words != NULL, CORRUPT);
        switch (change->kind) {
        case CREATED: chunk_release(store, change->chunk); break;
        case WRITTEN: chunk->words[change->offset] = change->old; break;
        case DOOMED: chunk->doomed = false; break;
        }
    }
    store->mode = IDLE;
    return OK;
}
