/*
 * An object database in layers. Everything that lasts lives in numbered chunks of words, so undoing
 * the writes to chunks rolls back objects, relations and indices alike. No layer trusts the one
 * above it: each call checks its arguments and returns a status.
 */
#ifndef STORE_H
#define STORE_H

#include <stdbool.h>

#include "../common/support.h"

typedef enum {
    OK,
    /* Refusals, which an application should expect. */
    NOT_FOUND,
    DUPLICATE,
    OUT_OF_RANGE,
    IN_USE,
    /* Faults. */
    BAD_CHUNK,
    BAD_OFFSET,
    BAD_HANDLE,
    BAD_CLASS,
    BAD_FIELD,
    BAD_TYPE,
    BAD_STATE,
    FULL,
    CORRUPT,
    STATUS_COUNT
} Status;

/* These need `store` in scope, and add the function that fails to its trace. */
#define FAILURE(status) (trace_failure(store, __func__), (status))
#define REQUIRE(condition, status)                                                                 \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return FAILURE(status);                                                                \
    } while (0)
#define TRY(call)                                                                                  \
    do {                                                                                           \
        Status status_ = (call);                                                                   \
        REQUIRE(status_ == OK, status_);                                                           \
    } while (0)

typedef uint32_t Word;
typedef Word ChunkId; /* 0 for none */
typedef Word Handle;  /* a directory entry and its generation; 0 for none */
typedef int ClassId, FieldId;

enum { NONE = -1, MAX_CLASSES = 16, MAX_FIELDS = 64, MAX_TEXT = 47, MAX_TRACE = 16 };

typedef enum { INTEGER, TEXT, REFERENCE, SET } Type;

typedef struct {
    Type type;
    union {
        int32_t integer;
        const char *text; /* one from the store lasts until the transaction ends */
        Handle handle;
    } as;
} Value;

enum {
    INDEXED = 1,
    UNIQUE = 2,
    OWNS = 4,     /* deleting the object deletes those that this field names */
    RESTRICTS = 8 /* the object cannot be deleted while this field names any */
};

typedef struct {
    const char *name;
    ClassId parent;
} ClassSpec;

typedef struct {
    ClassId owner;
    const char *name;
    Type type;
    unsigned flags;
    FieldId inverse; /* the other end of a reference or set */
    int32_t most;    /* an integer lies from 0 to this */
} FieldSpec;

typedef struct {
    ClassSpec spec;
    int field_count; /* an object has a word for each, those it inherits first */
    FieldId fields[MAX_FIELDS];
} Class;

typedef struct {
    FieldSpec spec;
    Word offset;
} Field;

typedef struct {
    Word *words; /* NULL when free */
    Word size;
    ChunkId next_free;
    unsigned born; /* the transaction that made it */
    bool doomed;   /* to be freed at the commit */
} Chunk;

typedef struct {
    enum { CREATED, WRITTEN, DOOMED } kind;
    ChunkId chunk;
    Word offset, old;
} Change;

/* The layout of the root chunk. */
enum {
    ROOT_ENTRY_COUNT,
    ROOT_FREE_ENTRY,
    ROOT_DIRECTORY,
    ROOT_POPULATIONS,
    ROOT_FREE_SLOTS = ROOT_POPULATIONS + MAX_CLASSES,
    ROOT_INDICES = ROOT_FREE_SLOTS + MAX_CLASSES,
    ROOT_SIZE = ROOT_INDICES + MAX_FIELDS
};

typedef struct {
    Chunk *chunks;
    Word chunk_count, chunk_capacity;
    ChunkId free_chunk, root;

    enum { IDLE, READING, WRITING } mode;
    unsigned transaction;
    Change *log;
    int log_count, log_capacity;

    int class_count, field_count;
    Class classes[MAX_CLASSES];
    Field fields[MAX_FIELDS];

    int trace_depth;
    const char *trace[MAX_TRACE];
} Store;

/* store.c */
Status store_open(Store *store, const ClassSpec *classes, int class_count, const FieldSpec *fields,
                  int field_count);
void store_close(Store *store);
void trace_failure(Store *store, const char *function);
const char *status_name(Status status);
Status transaction_begin(Store *store, bool writes);
Status transaction_log(Store *store, Change change);
Status transaction_commit(Store *store);
Status transaction_abort(Store *store);

/* chunk.c */
Status chunk_create(Store *store, Word size, ChunkId *id);
Status chunk_delete(Store *store, ChunkId id);
void chunk_release(Store *store, ChunkId id);
Status chunk_size(Store *store, ChunkId id, Word *size);
Status chunk_view(Store *store, ChunkId id, Word offset, Word count, const Word **words);
Status chunk_get(Store *store, ChunkId id, Word offset, Word *word);
Status chunk_put(Store *store, ChunkId id, Word offset, Word word);
Status chunk_add(Store *store, ChunkId id, Word offset, int amount);
Status chunk_write(Store *store, ChunkId id, Word offset, Word count, const Word *words);
Status chunk_copy(Store *store, ChunkId to, Word to_offset, ChunkId from, Word from_offset,
                  Word count);

/* schema.c */
Status schema_add_class(Store *store, const ClassSpec *spec, const FieldSpec *fields);
Status schema_check_relations(Store *store);
Status schema_class(Store *store, ClassId id, const Class **class);
Status schema_field(Store *store, FieldId id, const Field **field);
Status schema_find_field(Store *store, ClassId class_id, const char *name, size_t length,
                         FieldId *id);
bool schema_is_a(const Store *store, ClassId class_id, ClassId ancestor);

/* directory.c: handles, and the pages that hold their objects. */
typedef struct {
    ClassId class_id;
    ChunkId page;
    Word offset;
} Place;

Status directory_create(Store *store);
Status handle_allocate(Store *store, ClassId class_id, Handle *handle);
Status handle_free(Store *store, Handle handle);
Status handle_locate(Store *store, Handle handle, Place *place);
/* Steps to the next object in the directory. It starts from 0, and gives 0 after the last. */
Status handle_next(Store *store, Handle *handle);

/* object.c */
typedef struct {
    FieldId field;
    Value value;
} Setting;

Value integer_value(int32_t integer);
Value text_value(const char *text);
Status value_decode(Store *store, Type type, Word word, Value *value);
Status value_compare(Store *store, const Value *a, const Value *b, int *order);
Status field_locate(Store *store, Handle object, FieldId id, const Field **field, Place *place);
/* The settings must cover every integer and text field of the class. */
Status object_create(Store *store, ClassId class_id, const Setting *settings, int count,
                     Handle *object);
Status object_delete(Store *store, Handle object);
Status object_get(Store *store, Handle object, FieldId id, Value *value);
Status object_set(Store *store, Handle object, FieldId id, Value value);
Status object_get_integer(Store *store, Handle object, FieldId id, int32_t *integer);
Status object_adjust(Store *store, Handle object, FieldId id, int32_t amount);

/* relation.c: a reference acts as a set of at most one. Changes reach both ends. */
Status relation_count(Store *store, Handle object, FieldId id, Word *count);
Status relation_member(Store *store, Handle object, FieldId id, Word position, Handle *member);
Status relation_contains(Store *store, Handle object, FieldId id, Handle member, bool *found);
Status relation_link(Store *store, Handle object, FieldId id, Handle other);
Status relation_unlink(Store *store, Handle object, FieldId id, Handle other);

/* index.c: `word` is the field's value as the object holds it. */
typedef Status Visitor(Store *store, Handle object, void *context, bool *stop);

Status index_create(Store *store, FieldId id);
Status index_insert(Store *store, FieldId id, Word word, Handle object);
Status index_remove(Store *store, FieldId id, Word word, Handle object);
/* Visits objects in order, from the first whose value is at least `from`. */
Status index_scan(Store *store, FieldId id, Value from, Visitor *visit, void *context);
Status index_seek(Store *store, FieldId id, Value from, Handle *object);

/* query.c: a path names fields with dots between, and all but the last are references. */
enum { MAX_CONDITIONS = 4, MAX_ROWS = 16 };

typedef struct {
    const char *path;
    enum { EQUAL, UNEQUAL, BELOW, AT_LEAST, STARTS_WITH } test;
    Value operand;
} Condition;

typedef struct {
    ClassId class_id;
    FieldId index;
    Value low, high;
    Condition conditions[MAX_CONDITIONS]; /* up to the first without a path */
    const char *order_by;                 /* a path, or NULL for the index's order */
    int limit;                            /* of objects examined */
} Query;

typedef struct {
    int count;
    Handle rows[MAX_ROWS];
} Result;

Status query_run(Store *store, const Query *query, Result *result);

/* audit.c */
Status object_digest(Store *store, Handle object, uint64_t *digest);
/* Checks the relations and indices against the objects, and folds every object into the digest. */
Status store_audit(Store *store, uint64_t *digest);

#endif
