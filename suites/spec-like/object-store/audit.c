/* Checks that a store is consistent, and digests its objects. */
#include <string.h>

#include "store.h"

typedef struct {
    FieldId id;
    Value previous;
    Word count;
} IndexWalk;

Status object_digest(Store *store, Handle object, uint64_t *digest) {
    const Class *class;
    const Word *words;
    Place place;
    TRY(handle_locate(store, object, &place));
    TRY(schema_class(store, place.class_id, &class));
    TRY(chunk_view(store, place.page, place.offset, class->field_count, &words));
    for (int i = 0; i < class->field_count; i++) {
        Type type = store->fields[class->fields[i]].spec.type;
        Word word = words[i];
        if (type == TEXT) {
            Value value;
            TRY(value_decode(store, type, word, &value));
            word = (Word)strlen(value.as.text);
            *digest = digest_bytes(*digest, value.as.text, word);
        } else if (type == SET && word != 0) {
            TRY(relation_count(store, object, class->fields[i], &word));
        }
        *digest = digest_word(*digest, word);
    }
    return OK;
}

static Status audit_relations(Store *store, Handle object, const Class *class) {
    for (int i = 0; i < class->field_count; i++) {
        FieldId id = class->fields[i];
        const FieldSpec *spec = &store->fields[id].spec;
        Word count = 0;
        if (spec->type == REFERENCE || spec->type == SET)
            TRY(relation_count(store, object, id, &count));
        for (Word position = 0; position < count; position++) {
            Handle other;
            bool mutual;
            TRY(relation_member(store, object, id, position, &other));
            TRY(relation_contains(store, other, spec->inverse, object, &mutual));
            REQUIRE(mutual, CORRUPT);
        }
    }
    return OK;
}

static Status audit_entry(Store *store, Handle object, void *context, bool *stop) {
    IndexWalk *walk = context;
    Value value;
    int order;
    TRY(object_get(store, object, walk->id, &value));
    TRY(value_compare(store, &walk->previous, &value, &order));
    REQUIRE(order <= 0, CORRUPT);
    walk->previous = value;
    walk->count++;
    *stop = false;
    return OK;
}

static Status audit_index(Store *store, FieldId id, const Word *populations) {
    const FieldSpec *spec = &store->fields[id].spec;
    IndexWalk walk = {id, spec->type == TEXT ? text_value("") : integer_value(0), 0};
    TRY(index_scan(store, id, walk.previous, audit_entry, &walk));
    for (ClassId class_id = 0; class_id < store->class_count; class_id++)
        if (schema_is_a(store, class_id, spec->owner))
            walk.count -= populations[class_id];
    REQUIRE(walk.count == 0, CORRUPT);
    return OK;
}

Status store_audit(Store *store, uint64_t *digest) {
    Word populations[MAX_CLASSES] = {0};
    Handle object = 0;
    TRY(handle_next(store, &object));
    while (object != 0) {
        Place place;
        TRY(handle_locate(store, object, &place));
        populations[place.class_id]++;
        TRY(audit_relations(store, object, &store->classes[place.class_id]));
        TRY(object_digest(store, object, digest));
        TRY(handle_next(store, &object));
    }
    const Word *recorded;
    TRY(chunk_view(store, store->root, ROOT_POPULATIONS, MAX_CLASSES, &recorded));
    REQUIRE(memcmp(populations, recorded, sizeof populations) == 0, CORRUPT);
    for (FieldId id = 0; id < store->field_count; id++)
        if (store->fields[id].spec.flags & INDEXED)
            TRY(audit_index(store, id, populations));
    return OK;
}
