/* Strings, and conversions between them and numbers. */
#include "value.h"

#include <stdlib.h>
#include <string.h>

#define MAX_DIGITS 20
#define MAX_LENGTH (1 << 28)

void destroy(Value value) {
    if (value.type == STRING)
        free(value.as.string);
    else if (value.type == ARRAY)
        free_array(value.as.array);
    else
        free_hash(value.as.hash);
}

const char *type_name(Type type) {
    static const char *const names[] = {"nil", "number", "regex", "sub", "string", "array", "hash"};
    return names[type];
}

bool is_true(Value value) {
    switch (value.type) {
    case NIL: return false;
    case NUMBER: return value.as.number != 0;
    case STRING: return value.as.string->length > 0;
    case ARRAY: return value.as.array->count > 0;
    case HASH: return value.as.hash->count > 0;
    default: return true;
    }
}

/* Reads as many digits as there are. */
static int64_t parse_number(const char *text) {
    while (*text == ' ')
        text++;
    bool negative = *text == '-';
    uint64_t number = 0;
    for (text += negative; *text >= '0' && *text <= '9'; text++)
        number = number * 10 + (*text - '0');
    return (int64_t)(negative ? -number : number);
}

int64_t to_number(Value value) {
    if (value.type == NUMBER)
        return value.as.number;
    if (value.type == STRING)
        return parse_number(value.as.string->text);
    if (value.type != NIL)
        fatal("cannot use this %s as a number", type_name(value.type));
    return 0;
}

static String *allocate_string(const char *text, int length, int capacity) {
    String *string = checked_malloc(sizeof *string + capacity + 1);
    string->object.references = 1;
    string->length = length;
    string->capacity = capacity;
    string->hash = 0;
    memcpy(string->text, text, length);
    string->text[length] = '\0';
    return string;
}

String *new_string(const char *text, int length) {
    /* The allocator would round the size up anyway. */
    return allocate_string(text, length, length | 15);
}

/* A string that nothing else refers to grows in place. */
String *append_text(String *string, const char *text, int length) {
    int total = string->length + length;
    if (string->object.references > 1 || total > string->capacity) {
        if (total > MAX_LENGTH)
            fatal("a string is too long");
        String *copy = allocate_string(string->text, string->length, (total + total / 2) | 15);
        release_string(string);
        string = copy;
    }
    memcpy(string->text + string->length, text, length);
    string->text[total] = '\0';
    string->length = total;
    string->hash = 0;
    return string;
}

static String *append_number(String *string, int64_t number) {
    char digits[MAX_DIGITS], *end = digits + MAX_DIGITS, *first = end;
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    do {
        *--first = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest != 0);
    if (number < 0)
        *--first = '-';
    return append_text(string, first, (int)(end - first));
}

String *append_value(String *string, Value value) {
    if (value.type == STRING)
        return append_text(string, value.as.string->text, value.as.string->length);
    if (value.type == NUMBER)
        return append_number(string, value.as.number);
    if (value.type != NIL)
        fatal("cannot use this %s as a string", type_name(value.type));
    return string;
}

String *to_string(Value value) {
    if (value.type == STRING)
        return retain(value).as.string;
    return append_value(new_string("", 0), value);
}

int compare_strings(const String *a, const String *b) {
    int shorter = MIN(a->length, b->length);
    for (int i = 0; i < shorter; i++)
        if (a->text[i] != b->text[i])
            return (unsigned char)a->text[i] < (unsigned char)b->text[i] ? -1 : 1;
    return (a->length > b->length) - (a->length < b->length);
}

/* Compares as numbers if either is one, and otherwise as strings. Returns -1, 0 or 1. */
int compare_values(Value a, Value b) {
    if (a.type == NUMBER || b.type == NUMBER) {
        int64_t left = to_number(a), right = to_number(b);
        return (left > right) - (left < right);
    }
    String *left = to_string(a), *right = to_string(b);
    int order = compare_strings(left, right);
    release_string(left);
    release_string(right);
    return order;
}
