/*
 * Measuring, copying and comparing strings. Standard functions never call POSIX ones, whose names
 * a program may have taken for something else.
 */
#include "word.h"
#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

size_t strlen(const char *text) {
    const char *end = text;
    for (; MISALIGNMENT(end); end++)
        if (!*end)
            return (size_t)(end - text);
    for (word w = WORD_AT(end, 0); !HAS_ZERO_BYTE(w); w = WORD_AT(end, 0))
        end += WORD_SIZE;
    while (*end)
        end++;
    return (size_t)(end - text);
}

static size_t bounded_length(const char *text, size_t limit) {
    const char *end = memchr(text, '\0', limit);
    return end ? (size_t)(end - text) : limit;
}

size_t strnlen(const char *text, size_t limit) { return bounded_length(text, limit); }

/* Returns the address of the copy's terminator. */
static inline char *copy_string(char *to, const char *from) {
    if (!MISALIGNMENT((word)to | (word)from))
        for (word w = WORD_AT(from, 0); !HAS_ZERO_BYTE(w); w = WORD_AT(from, 0)) {
            WORD_AT(to, 0) = w;
            to += WORD_SIZE, from += WORD_SIZE;
        }
    while ((*to = *from++) != '\0')
        to++;
    return to;
}

char *stpcpy(char *to, const char *from) { return copy_string(to, from); }

char *strcpy(char *to, const char *from) {
    copy_string(to, from);
    return to;
}

char *strcat(char *to, const char *from) {
    copy_string(to + strlen(to), from);
    return to;
}

char *strncpy(char *to, const char *from, size_t size) {
    size_t length = bounded_length(from, size);
    memset(to + length, 0, size - length);
    return memcpy(to, from, length);
}

static char *copy_and_terminate(char *to, const char *from, size_t length) {
    to[length] = '\0';
    return memcpy(to, from, length);
}

char *strncat(char *to, const char *from, size_t limit) {
    copy_and_terminate(to + strlen(to), from, bounded_length(from, limit));
    return to;
}

static char *duplicate(const char *text, size_t length) {
    char *copy = malloc(length + 1);
    return copy ? copy_and_terminate(copy, text, length) : NULL;
}

char *strdup(const char *text) { return duplicate(text, strlen(text)); }
char *strndup(const char *text, size_t limit) {
    return duplicate(text, bounded_length(text, limit));
}

int strcmp(const char *left, const char *right) {
    const unsigned char *a = (const unsigned char *)left, *b = (const unsigned char *)right;
    if (!MISALIGNMENT((word)a | (word)b))
        for (word w = WORD_AT(a, 0); w == WORD_AT(b, 0) && !HAS_ZERO_BYTE(w); w = WORD_AT(a, 0))
            a += WORD_SIZE, b += WORD_SIZE;
    while (*a == *b && *a)
        a++, b++;
    return *a - *b;
}

int strncmp(const char *left, const char *right, size_t limit) {
    const unsigned char *a = (const unsigned char *)left, *b = (const unsigned char *)right;
    for (; limit > 0; limit--, a++, b++)
        if (*a != *b || !*a)
            return *a - *b;
    return 0;
}

static int compare_folded(const char *left, const char *right, size_t limit) {
    for (; limit > 0; limit--) {
        int a = tolower((unsigned char)*left++), b = tolower((unsigned char)*right++);
        if (a != b || !a)
            return a - b;
    }
    return 0;
}

int strcasecmp(const char *left, const char *right) {
    return compare_folded(left, right, SIZE_MAX);
}

int strncasecmp(const char *left, const char *right, size_t limit) {
    return compare_folded(left, right, limit);
}

/* The C locale collates by byte value. */
int strcoll(const char *left, const char *right) { return strcmp(left, right); }

size_t strxfrm(char *to, const char *from, size_t size) {
    size_t length = strlen(from);
    if (length < size)
        memcpy(to, from, length + 1);
    return length;
}
