/* Arrays that grow on demand, and chained hash tables with strings for keys. */
#include <stdlib.h>
#include <string.h>

#include "value.h"

#define MAX_INDEX (1 << 24)
#define FIRST_BUCKETS 8

Array *new_array(void) {
    Array *array = checked_malloc(sizeof *array);
    *array = (Array){{1}, 0, 0, NULL, NULL};
    return array;
}

static void grow_array(Array *array) {
    array->capacity = 2 * array->count + 4;
    Value *storage = checked_malloc(array->capacity * sizeof *storage);
    for (int i = 0; i < array->count; i++)
        storage[i] = array->items[i];
    free(array->storage);
    array->items = array->storage = storage;
}

void array_push(Array *array, Value value) {
    if (array->count == array->capacity)
        grow_array(array);
    array->items[array->count++] = value;
}

Value array_pop(Array *array) {
    return array->count == 0 ? nil() : array->items[--array->count];
}

Value array_shift(Array *array) {
    if (array->count == 0)
        return nil();
    array->count--;
    array->capacity--;
    return *array->items++;
}

/* A negative index counts from the end. Returns NULL if there is no such item. */
Value *array_find(const Array *array, int64_t index) {
    if (index < 0)
        index += array->count;
    return index >= 0 && index < array->count ? &array->items[index] : NULL;
}

/* Finds an item, extending the array with nils to reach it. */
Value *array_place(Array *array, int64_t index) {
    if (index < -array->count || index > MAX_INDEX)
        fatal("index %lld is out of range", (long long)index);
    while (array->count <= index)
        array_push(array, nil());
    return array_find(array, index);
}

void free_array(Array *array) {
    for (int i = 0; i < array->count; i++)
        release(array->items[i]);
    free(array->storage);
    free(array);
}

Hash *new_hash(void) {
    Hash *hash = checked_malloc(sizeof *hash);
    *hash = (Hash){{1}, 0, FIRST_BUCKETS, checked_calloc(FIRST_BUCKETS, sizeof(Entry *))};
    return hash;
}

static uint32_t hash_of(String *key) {
    if (key->hash == 0) {
        uint32_t hash = 5381;
        for (int i = 0; i < key->length; i++)
            hash = hash * 33 + (unsigned char)key->text[i];
        key->hash = hash + (hash >> 7);
    }
    return key->hash;
}

/* The link that points to the key's entry, or else the one that ends its chain. */
static Entry **find_link(const Hash *hash, String *key) {
    uint32_t code = hash_of(key);
    Entry **link = &hash->buckets[code & (hash->bucket_count - 1)];
    for (; *link != NULL; link = &(*link)->next) {
        const String *other = (*link)->key;
        if (other == key || (other->hash == code && compare_strings(other, key) == 0))
            break;
    }
    return link;
}

static void double_buckets(Hash *hash) {
    int count = 2 * hash->bucket_count;
    Entry **buckets = checked_calloc(count, sizeof *buckets);
    for (int b = 0; b < hash->bucket_count; b++) {
        for (Entry *entry = hash->buckets[b], *next; entry != NULL; entry = next) {
            Entry **head = &buckets[entry->key->hash & (count - 1)];
            next = entry->next;
            entry->next = *head;
            *head = entry;
        }
    }
    free(hash->buckets);
    hash->buckets = buckets;
    hash->bucket_count = count;
}

Value *hash_find(const Hash *hash, String *key) {
    Entry *entry = *find_link(hash, key);
    return entry == NULL ? NULL : &entry->value;
}

/* Finds a key's value, adding a nil if there is none. */
Value *hash_place(Hash *hash, String *key) {
    Entry **link = find_link(hash, key), *entry = *link;
    if (entry == NULL) {
        entry = *link = checked_malloc(sizeof *entry);
        *entry = (Entry){NULL, key, nil()};
        key->object.references++;
        if (++hash->count > hash->bucket_count)
            double_buckets(hash);
    }
    return &entry->value;
}

Value hash_remove(Hash *hash, String *key) {
    Entry **link = find_link(hash, key), *entry = *link;
    if (entry == NULL)
        return nil();
    Value value = entry->value;
    *link = entry->next;
    hash->count--;
    release_string(entry->key);
    free(entry);
    return value;
}

Array *hash_keys(const Hash *hash) {
    Array *keys = new_array();
    for (int b = 0; b < hash->bucket_count; b++)
        for (const Entry *entry = hash->buckets[b]; entry != NULL; entry = entry->next)
            array_push(keys, retain(string_value(entry->key)));
    return keys;
}

void free_hash(Hash *hash) {
    for (int b = 0; b < hash->bucket_count; b++) {
        for (Entry *entry = hash->buckets[b], *next; entry != NULL; entry = next) {
            next = entry->next;
            release_string(entry->key);
            release(entry->value);
            free(entry);
        }
    }
    free(hash->buckets);
    free(hash);
}
