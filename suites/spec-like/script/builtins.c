/* The functions that every script can call. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "script.h"

static Value slice_of(const char *first, const char *end) {
    return string_value(new_string(first, (int)(end - first)));
}

/* Brings a position into [0, length]. A negative one counts from the end. */
static int clamp(int64_t position, int length) {
    if (position < 0)
        position += length;
    return (int)MAX(0, MIN(position, length));
}

static Value do_length(Machine *machine, const Value *arguments) {
    (void)machine;
    if (arguments[0].type == ARRAY)
        return number_value(arguments[0].as.array->count);
    if (arguments[0].type == HASH)
        return number_value(arguments[0].as.hash->count);
    String *string = to_string(arguments[0]);
    int length = string->length;
    release_string(string);
    return number_value(length);
}

/* substring(text, from, to = its length) */
static Value do_substring(Machine *machine, const Value *arguments) {
    (void)machine;
    const String *string = arguments[0].as.string;
    int from = clamp(arguments[1].as.number, string->length), to = string->length;
    if (arguments[2].type != NIL)
        to = clamp(arguments[2].as.number, string->length);
    return slice_of(string->text + from, string->text + MAX(from, to));
}

static Value convert_case(const String *string, int (*convert)(int)) {
    String *copy = new_string(string->text, string->length);
    for (int i = 0; i < copy->length; i++)
        copy->text[i] = (char)convert((unsigned char)copy->text[i]);
    return string_value(copy);
}

static Value do_lower(Machine *machine, const Value *arguments) {
    (void)machine;
    return convert_case(arguments[0].as.string, tolower);
}

static Value do_upper(Machine *machine, const Value *arguments) {
    (void)machine;
    return convert_case(arguments[0].as.string, toupper);
}

static String *append_padding(String *string, char filler, int count) {
    while (count-- > 0)
        string = append_text(string, &filler, 1);
    return string;
}

/* format(template, array) puts the next item at each %s, %8s, %-8s or %08s. */
static Value do_format(Machine *machine, const Value *arguments) {
    (void)machine;
    String *result = new_string("", 0);
    const char *next = arguments[0].as.string->text;
    for (int item = 0;; item++) {
        int plain = (int)strcspn(next, "%");
        result = append_text(result, next, plain);
        next += plain;
        if (*next++ == '\0')
            return string_value(result);
        char *end, filler = *next == '0' ? '0' : ' ';
        long width = strtol(next, &end, 10);
        const Value *value = array_find(arguments[1].as.array, item);
        if (*end != 's' || value == NULL || width < -1000 || width > 1000)
            fatal("format: cannot fill '%s'", arguments[0].as.string->text);
        next = end + 1;
        String *text = to_string(*value);
        result = append_padding(result, filler, (int)width - text->length);
        result = append_text(result, text->text, text->length);
        result = append_padding(result, ' ', (int)-width - text->length);
        release_string(text);
    }
}

static Value do_join(Machine *machine, const Value *arguments) {
    (void)machine;
    const Array *array = arguments[0].as.array;
    String *result = new_string("", 0);
    for (int i = 0; i < array->count; i++) {
        if (i > 0)
            result = append_value(result, arguments[1]);
        result = append_value(result, array->items[i]);
    }
    return string_value(result);
}

/* Where to look for the next match, so that an empty one is not found for ever. */
static int after(const Match *match, const String *subject) {
    return (int)(match->marks[1] - subject->text) + (match->marks[0] == match->marks[1]);
}

static Value do_split(Machine *machine, const Value *arguments) {
    (void)machine;
    const String *subject = arguments[0].as.string;
    const char *field = subject->text;
    Array *fields = new_array();
    Match match;
    for (int at = 0; search(arguments[1].as.regex, subject, at, &match);
         at = after(&match, subject)) {
        array_push(fields, slice_of(field, match.marks[0]));
        field = match.marks[1];
    }
    array_push(fields, slice_of(field, subject->text + subject->length));
    return array_value(fields);
}

/* Lists every match, or its first group if the regex has one. */
static Value do_matches(Machine *machine, const Value *arguments) {
    (void)machine;
    const String *subject = arguments[0].as.string;
    Array *found = new_array();
    Match match;
    for (int at = 0; search(arguments[1].as.regex, subject, at, &match);
         at = after(&match, subject))
        array_push(found, group_value(&match, match.group_count > 1));
    return array_value(found);
}

/* In the template, %0 to %9 stand for the groups. */
static String *append_template(String *result, const char *template, const Match *match) {
    while (*template != '\0') {
        if (template[0] == '%' && isdigit((unsigned char)template[1])) {
            Value group = group_value(match, template[1] - '0');
            result = append_value(result, group);
            release(group);
            template += 2;
        } else {
            int plain = 1 + (int)strcspn(template + 1, "%");
            result = append_text(result, template, plain);
            template += plain;
        }
    }
    return result;
}

/* replace(text, regex, by) replaces every match by a template, or by what a sub returns. */
static Value do_replace(Machine *machine, const Value *arguments) {
    String *subject = arguments[0].as.string;
    const Regex *regex = arguments[1].as.regex;
    Value by = arguments[2];
    if (by.type != STRING && by.type != SUB)
        fatal("replace: cannot replace by this %s", type_name(by.type));
    Match match;
    if (!search(regex, subject, 0, &match))
        return retain(arguments[0]);

    String *result = new_string("", 0);
    const char *rest = subject->text;
    do {
        result = append_text(result, rest, (int)(match.marks[0] - rest));
        rest = match.marks[1];
        if (by.type == STRING) {
            result = append_template(result, by.as.string->text, &match);
        } else {
            remember_match(machine, subject, &match);
            Value replacement = call_sub(machine, by.as.sub, NULL, 0);
            result = append_value(result, replacement);
            release(replacement);
        }
    } while (search(regex, subject, after(&match, subject), &match));
    return string_value(append_text(result, rest, (int)(subject->text + subject->length - rest)));
}

static Value do_push(Machine *machine, const Value *arguments) {
    (void)machine;
    array_push(arguments[0].as.array, retain(arguments[1]));
    return nil();
}

static Value do_pop(Machine *machine, const Value *arguments) {
    (void)machine;
    return array_pop(arguments[0].as.array);
}

static Value do_shift(Machine *machine, const Value *arguments) {
    (void)machine;
    return array_shift(arguments[0].as.array);
}

static Array *copy_items(const Array *array, int from, int to) {
    Array *copy = new_array();
    for (int i = from; i < to; i++)
        array_push(copy, retain(array->items[i]));
    return copy;
}

/* slice(array, from, to) */
static Value do_slice(Machine *machine, const Value *arguments) {
    (void)machine;
    const Array *array = arguments[0].as.array;
    return array_value(copy_items(array, clamp(arguments[1].as.number, array->count),
                                  clamp(arguments[2].as.number, array->count)));
}

static bool in_order(Machine *machine, Value comparer, Value first, Value second) {
    if (comparer.type == NIL)
        return compare_values(first, second) <= 0;
    Value pair[2] = {first, second};
    Value verdict = call_sub(machine, comparer.as.sub, pair, 2);
    bool ordered = to_number(verdict) <= 0;
    release(verdict);
    return ordered;
}

static void merge_sort(Machine *machine, Value comparer, Value *items, int count, Value *spare) {
    if (count < 2)
        return;
    int half = count / 2;
    merge_sort(machine, comparer, items, half, spare);
    merge_sort(machine, comparer, items + half, count - half, spare);
    memcpy(spare, items, half * sizeof *items);
    for (int left = 0, right = half, out = 0; left < half; out++) {
        if (right == count || in_order(machine, comparer, spare[left], items[right]))
            items[out] = spare[left++];
        else
            items[out] = items[right++];
    }
}

/* sort(array, comparer = <=>) returns a sorted copy, and is stable. */
static Value do_sort(Machine *machine, const Value *arguments) {
    Array *sorted = copy_items(arguments[0].as.array, 0, arguments[0].as.array->count);
    Value *spare = checked_malloc((sorted->count / 2 + 1) * sizeof *spare);
    merge_sort(machine, arguments[1], sorted->items, sorted->count, spare);
    free(spare);
    return array_value(sorted);
}

static Value do_keys(Machine *machine, const Value *arguments) {
    (void)machine;
    return array_value(hash_keys(arguments[0].as.hash));
}

static Value do_delete(Machine *machine, const Value *arguments) {
    (void)machine;
    return hash_remove(arguments[0].as.hash, arguments[1].as.string);
}

/* Adds a line to the script's document, of which only the size and digest are kept. */
static Value do_write(Machine *machine, const Value *arguments) {
    const String *line = arguments[0].as.string;
    machine->digest = digest_word(digest_bytes(machine->digest, line->text, line->length), '\n');
    machine->written += line->length + 1;
    return nil();
}

/* Writes a line, and shows it too. */
static Value do_say(Machine *machine, const Value *arguments) {
    printf("  %s\n", arguments[0].as.string->text);
    return do_write(machine, arguments);
}

static Value do_die(Machine *machine, const Value *arguments) {
    (void)machine;
    fatal("%s", arguments[0].as.string->text);
    return nil();
}

/*
 * An argument is converted to a string (s) or a number (n), must be an array (a), a hash (h), a
 * regex (r) or a sub (f), or may be anything (v).
 */
static const Builtin builtins[] = {
    {"delete", "hs", 2, do_delete},
    {"die", "s", 1, do_die},
    {"format", "sa", 2, do_format},
    {"join", "as", 2, do_join},
    {"keys", "h", 1, do_keys},
    {"length", "v", 1, do_length},
    {"lower", "s", 1, do_lower},
    {"matches", "sr", 2, do_matches},
    {"pop", "a", 1, do_pop},
    {"push", "av", 2, do_push},
    {"replace", "srv", 3, do_replace},
    {"say", "s", 1, do_say},
    {"shift", "a", 1, do_shift},
    {"slice", "ann", 3, do_slice},
    {"sort", "af", 1, do_sort},
    {"split", "sr", 2, do_split},
    {"substring", "snn", 2, do_substring},
    {"upper", "s", 1, do_upper},
    {"write", "s", 1, do_write},
};

const Builtin *find_builtin(const char *name, int length) {
    for (int i = 0; i < COUNT_OF(builtins); i++)
        if (strncmp(builtins[i].name, name, length) == 0 && builtins[i].name[length] == '\0')
            return &builtins[i];
    return NULL;
}

static void convert(const Builtin *builtin, char letter, Value *argument) {
    Value given = *argument;
    Type wanted;
    switch (letter) {
    case 's': wanted = STRING; break;
    case 'n': wanted = NUMBER; break;
    case 'a': wanted = ARRAY; break;
    case 'h': wanted = HASH; break;
    case 'r': wanted = REGEX; break;
    case 'f': wanted = SUB; break;
    default: return;
    }
    if (given.type == wanted)
        return;
    if (wanted == STRING)
        *argument = string_value(to_string(given));
    else if (wanted == NUMBER)
        *argument = number_value(to_number(given));
    else
        fatal("%s: expected %s, not %s", builtin->name, type_name(wanted), type_name(given.type));
    release(given);
}

Value call_builtin(Machine *machine, const Builtin *builtin, Value *arguments) {
    for (int i = 0; builtin->parameters[i] != '\0'; i++)
        if (i < builtin->required || arguments[i].type != NIL)
            convert(builtin, builtin->parameters[i], &arguments[i]);
    return builtin->run(machine, arguments);
}
