/* Objects and their values. A field is one word: an integer, a handle, or the chunk of a text or
 * set. */
#include <string.h>

#include "store.h"

Value integer_value(int32_t integer) {
    return (Value){INTEGER, {.integer = integer}};
}

Value text_value(const char *text) {
    return (Value){TEXT, {.text = text}};
}

static Status value_encode(Store *store, const Field *field, const Value *value, Word *word) {
    REQUIRE(value->type == field->spec.type, BAD_TYPE);
    if (value->type == INTEGER) {
        REQUIRE(value->as.integer >= 0 && value->as.integer <= field->spec.most, OUT_OF_RANGE);
        *word = (Word)value->as.integer;
        return OK;
    }
    REQUIRE(value->type == TEXT, BAD_TYPE);
    size_t length = strlen(value->as.text);
    REQUIRE(length <= MAX_TEXT, OUT_OF_RANGE);
    Word words[MAX_TEXT / sizeof(Word) + 1], count = length / sizeof(Word) + 1;
    words[count - 1] = 0;
    memcpy(words, value->as.text, length);
    TRY(chunk_create(store, count, word));
    TRY(chunk_write(store, *word, 0, count, words));
    return OK;
}

Status value_decode(Store *store, Type type, Word word, Value *value) {
    const Word *words;
    value->type = type;
    switch (type) {
    case INTEGER: value->as.integer = (int32_t)word; return OK;
    case REFERENCE: value->as.handle = word; return OK;
    case TEXT:
        TRY(chunk_view(store, word, 0, 1, &words));
        value->as.text = (const char *)words;
        return OK;
    default: return FAILURE(BAD_TYPE);
    }
}

Status value_compare(Store *store, const Value *a, const Value *b, int *order) {
    REQUIRE(a->type == b->type, BAD_TYPE);
    switch (a->type) {
    case INTEGER:
        *order = (a->as.integer > b->as.integer) - (a->as.integer < b->as.integer);
        return OK;
    case TEXT: *order = strcmp(a->as.text, b->as.text); return OK;
    default: return FAILURE(BAD_TYPE);
    }
}

Status field_locate(Store *store, Handle object, FieldId id, const Field **field, Place *place) {
    TRY(schema_field(store, id, field));
    TRY(handle_locate(store, object, place));
    REQUIRE(schema_is_a(store, place->class_id, (*field)->spec.owner), BAD_FIELD);
    place->offset += (*field)->offset;
    return OK;
}

static Status fill_field(Store *store, Handle object, FieldId id, const Value *value) {
    const Field *field;
    Place place;
    Word word;
    TRY(field_locate(store, object, id, &field, &place));
    TRY(value_encode(store, field, value, &word));
    TRY(chunk_put(store, place.page, place.offset, word));
    if (field->spec.flags & INDEXED)
        TRY(index_insert(store, id, word, object));
    return OK;
}

/* Gives up the index entry and the text that a field's value holds. */
static Status retire_field(Store *store, Handle object, FieldId id) {
    const Field *field;
    Place place;
    Word word;
    TRY(field_locate(store, object, id, &field, &place));
    TRY(chunk_get(store, place.page, place.offset, &word));
    if (field->spec.flags & INDEXED)
        TRY(index_remove(store, id, word, object));
    if (field->spec.type == TEXT)
        TRY(chunk_delete(store, word));
    return OK;
}

Status object_create(Store *store, ClassId class_id, const Setting *settings, int count,
                     Handle *object) {
    const Class *class;
    uint64_t given = 0;
    TRY(schema_class(store, class_id, &class));
    TRY(handle_allocate(store, class_id, object));
    for (int i = 0; i < count; i++) {
        TRY(fill_field(store, *object, settings[i].field, &settings[i].value));
        REQUIRE(!(given >> settings[i].field & 1), BAD_FIELD);
        given |= (uint64_t)1 << settings[i].field;
    }
    for (int i = 0; i < class->field_count; i++) {
        Type type = store->fields[class->fields[i]].spec.type;
        REQUIRE(type == REFERENCE || type == SET || given >> class->fields[i] & 1, BAD_FIELD);
    }
    return OK;
}

static Status sever_relation(Store *store, Handle object, FieldId id, unsigned flags) {
    Word count;
    TRY(relation_count(store, object, id, &count));
    REQUIRE(count == 0 || !(flags & RESTRICTS), IN_USE);
    while (count-- > 0) {
        Handle other;
        TRY(relation_member(store, object, id, count, &other));
        TRY(relation_unlink(store, object, id, other));
        if (flags & OWNS)
            TRY(object_delete(store, other));
    }
    return OK;
}

Status object_delete(Store *store, Handle object) {
    const Class *class;
    Place place;
    TRY(handle_locate(store, object, &place));
    TRY(schema_class(store, place.class_id, &class));
    for (int i = 0; i < class->field_count; i++) {
        const Field *field;
        TRY(schema_field(store, class->fields[i], &field));
        if (field->spec.type == REFERENCE || field->spec.type == SET)
            TRY(sever_relation(store, object, class->fields[i], field->spec.flags));
        else
            TRY(retire_field(store, object, class->fields[i]));
    }
    TRY(handle_free(store, object));
    return OK;
}

Status object_get(Store *store, Handle object, FieldId id, Value *value) {
    const Field *field;
    Place place;
    Word word;
    TRY(field_locate(store, object, id, &field, &place));
    TRY(chunk_get(store, place.page, place.offset, &word));
    TRY(value_decode(store, field->spec.type, word, value));
    return OK;
}

Status object_set(Store *store, Handle object, FieldId id, Value value) {
    TRY(retire_field(store, object, id));
    TRY(fill_field(store, object, id, &value));
    return OK;
}

Status object_get_integer(Store *store, Handle object, FieldId id, int32_t *integer) {
    Value value;
    TRY(object_get(store, object, id, &value));
    REQUIRE(value.type == INTEGER, BAD_TYPE);
    *integer = value.as.integer;
    return OK;
}

Status object_adjust(Store *store, Handle object, FieldId id, int32_t amount) {
    int32_t integer;
    TRY(object_get_integer(store, object, id, &integer));
    REQUIRE(amount <= INT32_MAX - integer, OUT_OF_RANGE);
    TRY(object_set(store, object, id, integer_value(integer + amount)));
    return OK;
}
