/* Conversions between bytes and wide characters. The C locale has ASCII alone, and no states. */
#include "host.h"
#include <stdlib.h>
#include <wchar.h>

#define INVALID ((size_t)-1)
#define INCOMPLETE ((size_t)-2)

static int converts(wint_t c) {
    if (c >= 128)
        errno = EILSEQ;
    return c < 128;
}

wint_t btowc(int c) { return (unsigned)c < 128 ? (wint_t)c : WEOF; }
int wctob(wint_t c) { return c < 128 ? (int)c : EOF; }
int mbsinit(const mbstate_t *state) { return (void)state, 1; }

size_t mbrtowc(wchar_t *to, const char *text, size_t size, mbstate_t *state) {
    (void)state;
    if (!text)
        return 0;
    if (size == 0)
        return INCOMPLETE;
    if (!converts(*text))
        return INVALID;
    if (to)
        *to = *text;
    return *text != 0;
}

size_t wcrtomb(char *to, wchar_t c, mbstate_t *state) {
    (void)state;
    if (to && !converts(c))
        return INVALID;
    if (to)
        *to = (char)c;
    return 1;
}

int mbtowc(wchar_t *to, const char *text, size_t size) {
    size_t length = mbrtowc(to, text, size, NULL);
    return length == INCOMPLETE ? -1 : (int)length;
}

size_t mbrlen(const char *text, size_t size, mbstate_t *state) {
    return mbrtowc(NULL, text, size, state);
}
int mblen(const char *text, size_t size) { return mbtowc(NULL, text, size); }
int wctomb(char *to, wchar_t c) { return to ? (int)wcrtomb(to, c, NULL) : 0; }

size_t mbstowcs(wchar_t *to, const char *text, size_t capacity) {
    size_t i = 0;
    for (; !to || i < capacity; i++) {
        size_t length = mbrtowc(to ? to + i : NULL, text + i, 1, NULL);
        if (length != 1)
            return length == 0 ? i : INVALID;
    }
    return i;
}

size_t wcstombs(char *to, const wchar_t *text, size_t capacity) {
    size_t i = 0;
    for (; !to || i < capacity; i++) {
        if (!converts(text[i]))
            return INVALID;
        if (to)
            to[i] = (char)text[i];
        if (!text[i])
            break;
    }
    return i;
}
