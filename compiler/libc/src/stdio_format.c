/* Formatted input and output, each a single call to the host. */
#include "host.h"
#include <stdint.h>
#include <stdlib.h>

/* The body of a variadic function: `call` may use `arguments`, those that follow `format`. */
#define FORWARD(call)                                                                              \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    int result = call;                                                                             \
    va_end(arguments);                                                                             \
    return result

int printf(const char *format, ...) { FORWARD(__host_print(stdout, format, arguments)); }

int fprintf(FILE *stream, const char *format, ...) {
    FORWARD(__host_print(stream, format, arguments));
}

int sprintf(char *text, const char *format, ...) {
    FORWARD(__host_format(text, SIZE_MAX, format, arguments));
}

int snprintf(char *text, size_t capacity, const char *format, ...) {
    FORWARD(__host_format(text, capacity, format, arguments));
}

int asprintf(char **text, const char *format, ...) { FORWARD(vasprintf(text, format, arguments)); }

int vprintf(const char *format, va_list arguments) {
    return __host_print(stdout, format, arguments);
}

int vfprintf(FILE *stream, const char *format, va_list arguments) {
    return __host_print(stream, format, arguments);
}

int vsprintf(char *text, const char *format, va_list arguments) {
    return __host_format(text, SIZE_MAX, format, arguments);
}

int vsnprintf(char *text, size_t capacity, const char *format, va_list arguments) {
    return __host_format(text, capacity, format, arguments);
}

int vasprintf(char **text, const char *format, va_list arguments) {
    va_list trial;
    va_copy(trial, arguments);
    size_t size = (size_t)__host_format(NULL, 0, format, trial) + 1;
    va_end(trial);
    *text = malloc(size);
    return *text ? __host_format(*text, size, format, arguments) : -1;
}

static int print_to_descriptor(int descriptor, const char *format, va_list arguments) {
    char *text;
    int length = vasprintf(&text, format, arguments);
    if (length >= 0)
        length = (int)checked(__host_write(descriptor, text, (size_t)length));
    free(text);
    return length;
}

int dprintf(int descriptor, const char *format, ...) {
    FORWARD(print_to_descriptor(descriptor, format, arguments));
}

int scanf(const char *format, ...) { FORWARD(__host_scan(stdin, format, arguments)); }

int fscanf(FILE *stream, const char *format, ...) {
    FORWARD(__host_scan(stream, format, arguments));
}

int sscanf(const char *text, const char *format, ...) {
    FORWARD(__host_scan_string(text, format, arguments));
}

int vscanf(const char *format, va_list arguments) { return __host_scan(stdin, format, arguments); }

int vfscanf(FILE *stream, const char *format, va_list arguments) {
    return __host_scan(stream, format, arguments);
}

int vsscanf(const char *text, const char *format, va_list arguments) {
    return __host_scan_string(text, format, arguments);
}
