/*
 * The language's values. Strings, arrays and hashes are counted references. A function borrows its
 * arguments and returns a new reference, unless its comment says otherwise.
 */
#ifndef VALUE_H
#define VALUE_H

#include <stdbool.h>

#include "../common/support.h"

typedef enum { NIL, NUMBER, REGEX, SUB, STRING, ARRAY, HASH } Type;

typedef struct Regex Regex;
typedef struct Sub Sub;
typedef struct Value Value;
typedef struct Entry Entry;

/* The first member of everything that is counted. */
typedef struct {
    int references;
} Object;

typedef struct {
    Object object;
    int length, capacity;
    uint32_t hash; /* 0 until it is needed */
    char text[];   /* ends with a NUL */
} String;

typedef struct {
    Object object;
    int count, capacity;    /* from `items` onwards */
    Value *items, *storage; /* these differ after a shift */
} Array;

typedef struct {
    Object object;
    int count, bucket_count;
    Entry **buckets;
} Hash;

struct Value {
    Type type;
    union {
        int64_t number;
        const Regex *regex;
        const Sub *sub;
        Object *object;
        String *string;
        Array *array;
        Hash *hash;
    } as;
};

struct Entry {
    Entry *next;
    String *key;
    Value value;
};

/* value.c */
void destroy(Value value);
const char *type_name(Type type);
bool is_true(Value value);
int64_t to_number(Value value);
String *to_string(Value value);
String *new_string(const char *text, int length);
/* These take over the caller's reference, and return the longer string in its place. */
String *append_text(String *string, const char *text, int length);
String *append_value(String *string, Value value);
int compare_strings(const String *a, const String *b);
int compare_values(Value a, Value b);

/* containers.c */
Array *new_array(void);
void array_push(Array *array, Value value); /* takes over the reference */
Value array_pop(Array *array);
Value array_shift(Array *array);
Value *array_find(const Array *array, int64_t index);
Value *array_place(Array *array, int64_t index);
void free_array(Array *array);
Hash *new_hash(void);
Value *hash_find(const Hash *hash, String *key);
Value *hash_place(Hash *hash, String *key);
Value hash_remove(Hash *hash, String *key);
Array *hash_keys(const Hash *hash);
void free_hash(Hash *hash);

static inline Value nil(void) {
    return (Value){NIL, {0}};
}

static inline Value number_value(int64_t number) {
    return (Value){NUMBER, {.number = number}};
}

/* These three wrap the caller's reference. */
static inline Value string_value(String *string) {
    return (Value){STRING, {.string = string}};
}

static inline Value array_value(Array *array) {
    return (Value){ARRAY, {.array = array}};
}

static inline Value hash_value(Hash *hash) {
    return (Value){HASH, {.hash = hash}};
}

static inline Value retain(Value value) {
    if (value.type >= STRING)
        value.as.object->references++;
    return value;
}

static inline void release(Value value) {
    if (value.type >= STRING && --value.as.object->references == 0)
        destroy(value);
}

static inline void release_string(String *string) {
    release(string_value(string));
}

#endif
