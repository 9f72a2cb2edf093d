/* Relations between objects. A set is a chunk with a count and then its members, in no order. */
#include "store.h"

enum { SET_COUNT, SET_MEMBERS, FIRST_SET_SIZE = 4 };

/* One object's end of a relation. */
typedef struct {
    const Field *field;
    Place place;
    Word word; /* the handle, or the set's chunk */
    Word count;
} End;

static Status open_end(Store *store, Handle object, FieldId id, End *end) {
    TRY(field_locate(store, object, id, &end->field, &end->place));
    Type type = end->field->spec.type;
    REQUIRE(type == REFERENCE || type == SET, BAD_TYPE);
    TRY(chunk_get(store, end->place.page, end->place.offset, &end->word));
    end->count = end->word != 0;
    if (type == SET && end->word != 0)
        TRY(chunk_get(store, end->word, SET_COUNT, &end->count));
    return OK;
}

/* Gives the end's count if `member` is not there. */
static Status find_member(Store *store, const End *end, Handle member, Word *position) {
    const Word *members = &end->word;
    if (end->field->spec.type == SET && end->count > 0)
        TRY(chunk_view(store, end->word, SET_MEMBERS, end->count, &members));
    Word i = 0;
    while (i < end->count && members[i] != member)
        i++;
    *position = i;
    return OK;
}

static Status make_room(Store *store, End *end) {
    Word size = 0;
    if (end->word != 0)
        TRY(chunk_size(store, end->word, &size));
    if (SET_MEMBERS + end->count < size)
        return OK;
    ChunkId larger;
    TRY(chunk_create(store, MAX(2 * size, FIRST_SET_SIZE), &larger));
    if (end->word != 0) {
        TRY(chunk_copy(store, larger, 0, end->word, 0, size));
        TRY(chunk_delete(store, end->word));
    }
    TRY(chunk_put(store, end->place.page, end->place.offset, larger));
    end->word = larger;
    return OK;
}

static Status attach(Store *store, Handle object, FieldId id, Handle member) {
    End end;
    Word position;
    TRY(open_end(store, object, id, &end));
    TRY(find_member(store, &end, member, &position));
    REQUIRE(position == end.count, DUPLICATE);
    if (end.field->spec.type == REFERENCE) {
        if (end.word != 0)
            TRY(relation_unlink(store, object, id, end.word));
        TRY(chunk_put(store, end.place.page, end.place.offset, member));
        return OK;
    }
    TRY(make_room(store, &end));
    TRY(chunk_put(store, end.word, SET_MEMBERS + end.count, member));
    TRY(chunk_put(store, end.word, SET_COUNT, end.count + 1));
    return OK;
}

static Status detach(Store *store, Handle object, FieldId id, Handle member) {
    End end;
    Word position;
    TRY(open_end(store, object, id, &end));
    TRY(find_member(store, &end, member, &position));
    REQUIRE(position < end.count, NOT_FOUND);
    Word last = end.count - 1;
    if (last > 0) {
        TRY(chunk_copy(store, end.word, SET_MEMBERS + position, end.word, SET_MEMBERS + last, 1));
        TRY(chunk_put(store, end.word, SET_COUNT, last));
        return OK;
    }
    if (end.field->spec.type == SET)
        TRY(chunk_delete(store, end.word));
    TRY(chunk_put(store, end.place.page, end.place.offset, 0));
    return OK;
}

Status relation_count(Store *store, Handle object, FieldId id, Word *count) {
    End end;
    TRY(open_end(store, object, id, &end));
    *count = end.count;
    return OK;
}

Status relation_member(Store *store, Handle object, FieldId id, Word position, Handle *member) {
    End end;
    TRY(open_end(store, object, id, &end));
    REQUIRE(position < end.count, NOT_FOUND);
    *member = end.word;
    if (end.field->spec.type == SET)
        TRY(chunk_get(store, end.word, SET_MEMBERS + position, member));
    return OK;
}

Status relation_contains(Store *store, Handle object, FieldId id, Handle member, bool *found) {
    End end;
    Word position;
    TRY(open_end(store, object, id, &end));
    TRY(find_member(store, &end, member, &position));
    *found = position < end.count;
    return OK;
}

Status relation_link(Store *store, Handle object, FieldId id, Handle other) {
    const Field *field;
    TRY(schema_field(store, id, &field));
    TRY(attach(store, object, id, other));
    TRY(attach(store, other, field->spec.inverse, object));
    return OK;
}

Status relation_unlink(Store *store, Handle object, FieldId id, Handle other) {
    const Field *field;
    TRY(schema_field(store, id, &field));
    TRY(detach(store, object, id, other));
    TRY(detach(store, other, field->spec.inverse, object));
    return OK;
}
