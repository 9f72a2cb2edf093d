/* Classes with single inheritance, and their fields. */
#include <string.h>

#include "store.h"

Status schema_add_class(Store *store, const ClassSpec *spec, const FieldSpec *fields) {
    REQUIRE(store->class_count < MAX_CLASSES, FULL);
    Class *class = &store->classes[store->class_count];
    if (spec->parent != NONE) {
        const Class *parent;
        TRY(schema_class(store, spec->parent, &parent));
        *class = *parent;
    }
    class->spec = *spec;
    for (FieldId id = 0; id < store->field_count; id++) {
        if (fields[id].owner != store->class_count)
            continue;
        store->fields[id] = (Field){fields[id], class->field_count};
        class->fields[class->field_count++] = id;
    }
    REQUIRE(class->field_count > 0, BAD_CLASS);
    store->class_count++;
    return OK;
}

Status schema_check_relations(Store *store) {
    for (FieldId id = 0; id < store->field_count; id++) {
        const FieldSpec *spec = &store->fields[id].spec;
        if (spec->type == INTEGER || spec->type == TEXT)
            continue;
        const Field *inverse;
        TRY(schema_field(store, spec->inverse, &inverse));
        REQUIRE(inverse->spec.inverse == id && !(spec->flags & INDEXED), BAD_FIELD);
    }
    return OK;
}

Status schema_class(Store *store, ClassId id, const Class **class) {
    REQUIRE(id >= 0 && id < store->class_count, BAD_CLASS);
    *class = &store->classes[id];
    return OK;
}

Status schema_field(Store *store, FieldId id, const Field **field) {
    REQUIRE(id >= 0 && id < store->field_count, BAD_FIELD);
    *field = &store->fields[id];
    return OK;
}

Status schema_find_field(Store *store, ClassId class_id, const char *name, size_t length,
                         FieldId *id) {
    const Class *class;
    TRY(schema_class(store, class_id, &class));
    for (int i = 0; i < class->field_count; i++) {
        const char *candidate = store->fields[class->fields[i]].spec.name;
        if (strncmp(candidate, name, length) == 0 && candidate[length] == '\0') {
            *id = class->fields[i];
            return OK;
        }
    }
    return FAILURE(BAD_FIELD);
}

bool schema_is_a(const Store *store, ClassId class_id, ClassId ancestor) {
    while (class_id != ancestor && class_id != NONE)
        class_id = store->classes[class_id].spec.parent;
    return class_id == ancestor;
}
