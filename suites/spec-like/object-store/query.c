/* Queries: a range of an index, filtered by conditions on paths, and sorted. */
#include <string.h>

#include "store.h"

enum { MAX_STEPS = 4 };

typedef struct {
    int length;
    FieldId steps[MAX_STEPS];
} Path;

typedef struct {
    const Query *query;
    int condition_count, examined;
    Path paths[MAX_CONDITIONS], order_by;
    Value sort_keys[MAX_ROWS];
    Result *result;
} Plan;

static Status compile_path(Store *store, ClassId class_id, const char *text, Path *path) {
    for (path->length = 0; path->length < MAX_STEPS;) {
        const Field *field, *inverse;
        FieldId id;
        size_t length = strcspn(text, ".");
        TRY(schema_find_field(store, class_id, text, length, &id));
        path->steps[path->length++] = id;
        if (text[length] == '\0')
            return OK;
        TRY(schema_field(store, id, &field));
        REQUIRE(field->spec.type == REFERENCE, BAD_TYPE);
        TRY(schema_field(store, field->spec.inverse, &inverse));
        class_id = inverse->spec.owner;
        text += length + 1;
    }
    return FAILURE(FULL);
}

/* A path that ends in a set gives its size. */
static Status follow_path(Store *store, Handle object, const Path *path, Value *value) {
    for (int i = 0; i < path->length - 1; i++)
        TRY(relation_member(store, object, path->steps[i], 0, &object));
    const Field *field;
    FieldId last = path->steps[path->length - 1];
    TRY(schema_field(store, last, &field));
    if (field->spec.type == SET) {
        Word count;
        TRY(relation_count(store, object, last, &count));
        *value = integer_value((int32_t)count);
    } else {
        TRY(object_get(store, object, last, value));
    }
    return OK;
}

static Status test_condition(Store *store, const Condition *condition, const Value *value,
                             bool *holds) {
    const Value *operand = &condition->operand;
    int order = 0;
    if (condition->test != STARTS_WITH)
        TRY(value_compare(store, value, operand, &order));
    switch (condition->test) {
    case EQUAL: *holds = order == 0; break;
    case UNEQUAL: *holds = order != 0; break;
    case BELOW: *holds = order < 0; break;
    case AT_LEAST: *holds = order >= 0; break;
    case STARTS_WITH:
        REQUIRE(value->type == TEXT && operand->type == TEXT, BAD_TYPE);
        *holds = strncmp(value->as.text, operand->as.text, strlen(operand->as.text)) == 0;
        break;
    }
    return OK;
}

static Status add_row(Store *store, Plan *plan, Handle object) {
    Result *result = plan->result;
    REQUIRE(result->count < MAX_ROWS, FULL);
    int position = result->count++;
    if (plan->query->order_by != NULL) {
        Value key;
        TRY(follow_path(store, object, &plan->order_by, &key));
        for (; position > 0; position--) {
            int order;
            TRY(value_compare(store, &plan->sort_keys[position - 1], &key, &order));
            if (order <= 0)
                break;
            plan->sort_keys[position] = plan->sort_keys[position - 1];
            result->rows[position] = result->rows[position - 1];
        }
        plan->sort_keys[position] = key;
    }
    result->rows[position] = object;
    return OK;
}

static Status examine(Store *store, Handle object, void *context, bool *stop) {
    Plan *plan = context;
    const Query *query = plan->query;
    Value value;
    Place place;
    int order;
    TRY(object_get(store, object, query->index, &value));
    TRY(value_compare(store, &value, &query->high, &order));
    *stop = order > 0 || ++plan->examined == query->limit;
    TRY(handle_locate(store, object, &place));
    bool holds = order <= 0 && schema_is_a(store, place.class_id, query->class_id);
    for (int i = 0; holds && i < plan->condition_count; i++) {
        TRY(follow_path(store, object, &plan->paths[i], &value));
        TRY(test_condition(store, &query->conditions[i], &value, &holds));
    }
    if (holds)
        TRY(add_row(store, plan, object));
    return OK;
}

Status query_run(Store *store, const Query *query, Result *result) {
    Plan plan = {.query = query, .result = result};
    REQUIRE(query->limit > 0 && query->limit <= MAX_ROWS, FULL);
    for (int i = 0; i < MAX_CONDITIONS && query->conditions[i].path != NULL; i++) {
        TRY(compile_path(store, query->class_id, query->conditions[i].path, &plan.paths[i]));
        plan.condition_count++;
    }
    if (query->order_by != NULL)
        TRY(compile_path(store, query->class_id, query->order_by, &plan.order_by));
    result->count = 0;
    TRY(index_scan(store, query->index, query->low, examine, &plan));
    return OK;
}
