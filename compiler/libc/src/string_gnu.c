/* The rarer string functions of POSIX and GNU. */
#define _GNU_SOURCE
#include <string.h>

void *mempcpy(void *to, const void *from, size_t size) {
    return (char *)memcpy(to, from, size) + size;
}

void *memccpy(void *to, const void *from, int last, size_t size) {
    const char *found = memchr(from, last, size);
    size = found ? (size_t)(found - (const char *)from) + 1 : size;
    memcpy(to, from, size);
    return found ? (char *)to + size : NULL;
}

void *memrchr(const void *data, int value, size_t size) {
    const unsigned char *bytes = data;
    while (size-- > 0)
        if (bytes[size] == (unsigned char)value)
            return (void *)(bytes + size);
    return NULL;
}

void *memmem(const void *data, size_t size, const void *pattern, size_t length) {
    for (size_t i = 0; i + length <= size; i++)
        if (memcmp((const char *)data + i, pattern, length) == 0)
            return (char *)data + i;
    return NULL;
}

char *strchrnul(const char *text, int value) {
    char *found = strchr(text, value);
    return found ? found : (char *)text + strlen(text);
}

char *strcasestr(const char *text, const char *pattern) {
    size_t length = strlen(pattern);
    for (; strncasecmp(text, pattern, length) != 0; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}
