/* The arena, growing text and lists of instructions. */
#include <stdarg.h>
#include <stdlib.h>

#include "compiler.h"

enum { CHUNK_SIZE = 16384 };

struct Chunk {
    struct Chunk *older;
};

void *unit_allocate(Unit *unit, size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (unit->chunks == NULL || size > (size_t)(unit->limit - unit->free_space)) {
        struct Chunk *chunk = checked_calloc(1, sizeof *chunk + MAX(size, CHUNK_SIZE));
        chunk->older = unit->chunks;
        unit->chunks = chunk;
        unit->free_space = (char *)(chunk + 1);
        unit->limit = unit->free_space + MAX(size, CHUNK_SIZE);
    }
    unit->free_space += size;
    return unit->free_space - size;
}

void unit_release(Unit *unit) {
    for (struct Chunk *chunk = unit->chunks, *older; chunk != NULL; chunk = older) {
        older = chunk->older;
        free(chunk);
    }
}

/* Returns the end of the text, with room after it for a short line. */
static char *open_text(Text *text) {
    if (text->capacity - text->length < 256) {
        text->capacity = MAX(4096, 2 * text->capacity);
        text->chars = checked_realloc(text->chars, text->capacity);
    }
    return text->chars + text->length;
}

static void close_text(Text *text, char *end) {
    *end = '\0';
    text->length = (int)(end - text->chars);
}

static char *put_string(char *out, const char *string) {
    while (*string != '\0')
        *out++ = *string++;
    return out;
}

static char *put_decimal(char *out, uint32_t value) {
    if (value >= 10)
        out = put_decimal(out, value / 10);
    *out = (char)('0' + value % 10);
    return out + 1;
}

void text_append(Text *text, const char *string) {
    close_text(text, put_string(open_text(text), string));
}

void text_number(Text *text, const char *prefix, int number) {
    char *out = put_string(open_text(text), prefix);
    if (number < 0)
        *out++ = '-';
    close_text(text, put_decimal(out, number < 0 ? -(uint32_t)number : (uint32_t)number));
}

/* Knows %s, and %d for numbers that are not negative. */
void text_format(Text *text, const char *format, ...) {
    char *out = open_text(text);
    va_list arguments;
    va_start(arguments, format);
    for (; *format != '\0'; format++) {
        if (*format != '%')
            *out++ = *format;
        else if (*++format == 's')
            out = put_string(out, va_arg(arguments, const char *));
        else
            out = put_decimal(out, va_arg(arguments, int));
    }
    va_end(arguments);
    close_text(text, out);
}

/* Appends the instruction if `before` is null. */
void insert_insn(Block *block, Insn *insn, Insn *before) {
    insn->next = before;
    insn->previous = before ? before->previous : block->last;
    *(insn->previous ? &insn->previous->next : &block->first) = insn;
    *(before ? &before->previous : &block->last) = insn;
}

void remove_insn(Block *block, Insn *insn) {
    *(insn->previous ? &insn->previous->next : &block->first) = insn->next;
    *(insn->next ? &insn->next->previous : &block->last) = insn->previous;
}
