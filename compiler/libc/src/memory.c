/* Blocks of memory, a word at a time. */
#include "word.h"
#include <string.h>

typedef unsigned char byte;

/* Below this size, reaching alignment costs more than words save. */
#define SHORT_BLOCK (2 * WORD_SIZE)
/* Long loops handle four words at once, to fill the machine's two load and two store ports. */
#define GROUP_SIZE (4 * WORD_SIZE)

/* All loads come before the stores, so the blocks may overlap. */
#define COPY_GROUP(to, from)                                                                       \
    do {                                                                                           \
        word a = WORD_AT(from, 0), b = WORD_AT(from, 1), c = WORD_AT(from, 2),                     \
             d = WORD_AT(from, 3);                                                                 \
        WORD_AT(to, 0) = a, WORD_AT(to, 1) = b, WORD_AT(to, 2) = c, WORD_AT(to, 3) = d;            \
    } while (0)

/* Fills aligned words from a source that is not aligned, joining two of its words for each. */
static void copy_shifted_up(word *to, const byte *from, size_t words) {
    unsigned shift = 8 * MISALIGNMENT(from);
    const word *source = (const word *)(from - MISALIGNMENT(from));
    word low = source[0];
    for (size_t i = 0; i < words; i++) {
        word high = source[i + 1];
        to[i] = low >> shift | high << (64 - shift);
        low = high;
    }
}

static void copy_shifted_down(word *to, const byte *from, size_t words) {
    unsigned shift = 8 * MISALIGNMENT(from);
    const word *source = (const word *)(from - MISALIGNMENT(from));
    word high = source[words];
    while (words-- > 0) {
        word low = source[words];
        to[words] = low >> shift | high << (64 - shift);
        high = low;
    }
}

/* Copies in rising order. memmove cannot count on that from memcpy, which a program may replace. */
static inline void *copy_up(void *target, const void *source, size_t size) {
    byte *to = target;
    const byte *from = source;
    if (size >= SHORT_BLOCK)
        for (; MISALIGNMENT(to); size--)
            *to++ = *from++;
    if (!MISALIGNMENT((word)to | (word)from)) {
        for (; size >= GROUP_SIZE; size -= GROUP_SIZE, to += GROUP_SIZE, from += GROUP_SIZE)
            COPY_GROUP(to, from);
        for (; size >= WORD_SIZE; size -= WORD_SIZE, to += WORD_SIZE, from += WORD_SIZE)
            WORD_AT(to, 0) = WORD_AT(from, 0);
    } else if (size >= SHORT_BLOCK) {
        size_t whole = size - size % WORD_SIZE;
        copy_shifted_up((word *)to, from, whole / WORD_SIZE);
        to += whole, from += whole, size -= whole;
    }
    for (; size > 0; size--)
        *to++ = *from++;
    return target;
}

static void *copy_down(void *target, const void *source, size_t size) {
    byte *to = (byte *)target + size;
    const byte *from = (const byte *)source + size;
    if (size >= SHORT_BLOCK)
        for (; MISALIGNMENT(to); size--)
            *--to = *--from;
    if (!MISALIGNMENT((word)to | (word)from)) {
        for (; size >= GROUP_SIZE; size -= GROUP_SIZE) {
            to -= GROUP_SIZE, from -= GROUP_SIZE;
            COPY_GROUP(to, from);
        }
        for (; size >= WORD_SIZE; size -= WORD_SIZE) {
            to -= WORD_SIZE, from -= WORD_SIZE;
            WORD_AT(to, 0) = WORD_AT(from, 0);
        }
    } else if (size >= SHORT_BLOCK) {
        size_t whole = size - size % WORD_SIZE;
        to -= whole, from -= whole, size -= whole;
        copy_shifted_down((word *)to, from, whole / WORD_SIZE);
    }
    for (; size > 0; size--)
        *--to = *--from;
    return target;
}

void *memcpy(void *target, const void *source, size_t size) {
    return copy_up(target, source, size);
}

void *memmove(void *target, const void *source, size_t size) {
    int starts_inside_source = (word)target - (word)source < size;
    return starts_inside_source ? copy_down(target, source, size) : copy_up(target, source, size);
}

void *memset(void *target, int value, size_t size) {
    byte *to = target;
    if (size >= WORD_SIZE) {
        word pattern = repeat_byte((byte)value);
        for (; MISALIGNMENT(to); size--)
            *to++ = (byte)value;
        for (; size >= GROUP_SIZE; size -= GROUP_SIZE, to += GROUP_SIZE)
            WORD_AT(to, 0) = WORD_AT(to, 1) = WORD_AT(to, 2) = WORD_AT(to, 3) = pattern;
        for (; size >= WORD_SIZE; size -= WORD_SIZE, to += WORD_SIZE)
            WORD_AT(to, 0) = pattern;
    }
    for (; size > 0; size--)
        *to++ = (byte)value;
    return target;
}

int memcmp(const void *left, const void *right, size_t size) {
    const byte *a = left, *b = right;
    if (!MISALIGNMENT((word)a | (word)b))
        for (; size >= WORD_SIZE && WORD_AT(a, 0) == WORD_AT(b, 0); size -= WORD_SIZE)
            a += WORD_SIZE, b += WORD_SIZE;
    for (; size > 0; size--, a++, b++)
        if (*a != *b)
            return *a - *b;
    return 0;
}

void *memchr(const void *block, int value, size_t size) {
    const byte *next = block;
    byte wanted = (byte)value;
    for (; size > 0 && MISALIGNMENT(next); size--, next++)
        if (*next == wanted)
            return (void *)next;
    for (word pattern = repeat_byte(wanted); size >= WORD_SIZE; size -= WORD_SIZE) {
        word difference = WORD_AT(next, 0) ^ pattern;
        if (HAS_ZERO_BYTE(difference))
            break;
        next += WORD_SIZE;
    }
    for (; size > 0; size--, next++)
        if (*next == wanted)
            return (void *)next;
    return NULL;
}

void bzero(void *target, size_t size) { memset(target, 0, size); }
void bcopy(const void *source, void *target, size_t size) { memmove(target, source, size); }
int bcmp(const void *left, const void *right, size_t size) { return memcmp(left, right, size); }
