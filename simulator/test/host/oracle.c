/*
 * Answers the questions of conversions.ts with the native C library, one a line. A question is a
 * letter and two hexadecimal strings, each after an x.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CAPACITY 4096
#define TARGETS 3
#define TARGET_SIZE 64

static size_t unhex(const char *digits, char *bytes) {
    size_t length = strlen(digits) / 2;
    for (size_t i = 0; i < length; i++)
        sscanf(digits + 2 * i, "%2hhx", (unsigned char *)bytes + i);
    bytes[length] = '\0';
    return length;
}

static void put_hex(const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        printf("%02x", (unsigned char)bytes[i]);
}

static void print(char kind, const char *format, const char *data) {
    char text[CAPACITY];
    long words[TARGETS];
    double real;
    memcpy(words, data, sizeof words);
    memcpy(&real, data, sizeof real);
    int length = kind == 'i'   ? sprintf(text, format, words[0], words[1], words[2])
                 : kind == 'f' ? sprintf(text, format, real)
                               : sprintf(text, format, data);
    put_hex(text, (size_t)length);
}

static void scan(const char *format, const char *data, size_t length) {
    _Alignas(8) char targets[TARGETS][TARGET_SIZE];
    memset(targets, '~', sizeof targets);
    FILE *file = fmemopen((void *)data, length, "r");
    int result = fscanf(file, format, targets[0], targets[1], targets[2]);
    printf("%d %d ", result, feof(file));
    printf("%ld ", ftell(file));
    put_hex((char *)targets, sizeof targets);
    fclose(file);
}

static void parse(const char *text) {
    char *end;
    errno = 0;
    double wide = strtod(text, &end);
    put_hex((char *)&wide, sizeof wide);
    printf(" %td %d ", end - text, errno == ERANGE);
    errno = 0;
    float narrow = strtof(text, &end);
    put_hex((char *)&narrow, sizeof narrow);
    printf(" %td %d", end - text, errno == ERANGE);
}

int main(void) {
    static char first[2 * CAPACITY], second[2 * CAPACITY], format[CAPACITY], data[CAPACITY];
    for (char kind; scanf(" %c %s %s", &kind, first, second) == 3; putchar('\n')) {
        unhex(first + 1, format);
        size_t length = unhex(second + 1, data);
        if (kind == 'r')
            scan(format, data, length);
        else if (kind == 'p')
            parse(data);
        else
            print(kind, format, data);
    }
    return 0;
}
