/* Searching and splitting strings. */
#include "word.h"
#include <strings.h>

char *strchr(const char *text, int value) {
    char wanted = (char)value;
    for (; MISALIGNMENT(text); text++)
        if (*text == wanted || !*text)
            return *text == wanted ? (char *)text : NULL;
    for (word pattern = repeat_byte((unsigned char)wanted);; text += WORD_SIZE) {
        word w = WORD_AT(text, 0), difference = w ^ pattern;
        if (HAS_ZERO_BYTE(w) | HAS_ZERO_BYTE(difference))
            break;
    }
    while (*text != wanted && *text)
        text++;
    return *text == wanted ? (char *)text : NULL;
}

char *strrchr(const char *text, int value) {
    const char *last = NULL;
    do {
        if (*text == (char)value)
            last = text;
    } while (*text++);
    return (char *)last;
}

char *strstr(const char *text, const char *pattern) {
    if (!*pattern)
        return (char *)text;
    for (; (text = strchr(text, *pattern)) != NULL; text++) {
        size_t matched = 1;
        while (pattern[matched] && text[matched] == pattern[matched])
            matched++;
        if (!pattern[matched])
            return (char *)text;
        if (!text[matched])
            break;
    }
    return NULL;
}

/* The length of the prefix whose bytes are all in `set` (if `inside` is 1), or all outside it. */
static size_t span(const char *text, const char *set, word inside) {
    word members[256 / 64] = {!inside}; /* the terminator ends either kind of span */
    for (const unsigned char *c = (const unsigned char *)set; *c; c++)
        members[*c / 64] |= 1UL << *c % 64;
    const unsigned char *end = (const unsigned char *)text;
    while ((members[*end / 64] >> *end % 64 & 1) == inside)
        end++;
    return (size_t)((const char *)end - text);
}

size_t strspn(const char *text, const char *set) { return span(text, set, 1); }
size_t strcspn(const char *text, const char *set) { return span(text, set, 0); }

char *strpbrk(const char *text, const char *set) {
    text += span(text, set, 0);
    return *text ? (char *)text : NULL;
}

static char *next_token(char *text, const char *separators, char **rest) {
    if (!text)
        text = *rest;
    text += span(text, separators, 1);
    char *end = text + span(text, separators, 0);
    *rest = *end ? end + 1 : end;
    if (end == text)
        return NULL;
    if (*end)
        *end = '\0';
    return text;
}

char *strtok(char *text, const char *separators) {
    static char *rest = "";
    return next_token(text, separators, &rest);
}

char *strtok_r(char *text, const char *separators, char **rest) {
    return next_token(text, separators, rest);
}

char *strsep(char **rest, const char *separators) {
    char *field = *rest;
    if (field && (*rest = strpbrk(field, separators)) != NULL)
        *(*rest)++ = '\0';
    return field;
}

char *index(const char *text, int value) { return strchr(text, value); }
char *rindex(const char *text, int value) { return strrchr(text, value); }
int ffs(int bits) { return __builtin_ffs(bits); }
