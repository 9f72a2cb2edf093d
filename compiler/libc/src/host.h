/*
 * The calls that the simulator hands to the host (simulator/host). Unless it says otherwise, a
 * call that fails returns a negated error number.
 */
#ifndef HOST_H
#define HOST_H

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

struct arguments {
    long count;
    char *values[]; /* ends with NULL */
};

struct parse_report {
    long length; /* of the text used; 0 if it held no number */
    long out_of_range;
};

/* These four return what vfprintf, vsnprintf, vfscanf and vsscanf do. */
int __host_print(FILE *stream, const char *format, va_list arguments);
int __host_format(char *text, size_t capacity, const char *format, va_list arguments);
int __host_scan(FILE *stream, const char *format, va_list arguments);
int __host_scan_string(const char *text, const char *format, va_list arguments);

/* Returns the bits of the nearest float or double, whichever has the given size. */
unsigned long __host_parse_float(const char *text, int size, struct parse_report *report);

/* Both empty a stream's buffer. The first opens it for writing; the second takes NULL for all. */
int __host_begin_writing(FILE *stream);
void __host_flush(FILE *stream);

int __host_open(const char *name, int flags);
int __host_open_temporary(void);
int __host_close(int descriptor);
long __host_read(int descriptor, void *data, size_t size);
long __host_write(int descriptor, const void *data, size_t size);
long __host_seek(int descriptor, long offset, int whence);
int __host_remove(const char *name);
int __host_rename(const char *from, const char *to);

struct arguments *__host_arguments(void);

/* Adds zeroed bytes to the end of the heap and returns the first, or NULL past the heap limit. */
char *__host_grow_heap(size_t size);

/* Milliseconds since the program began, at one for each earlier call. */
long __host_clock(void);
/* Moves that clock on. */
void __host_sleep(long milliseconds);

/* The unit of times(). */
#define TICKS_PER_SECOND 100

/* Ends every activation after the one that setjmp named. See compiler/link/jumps.ts. */
void __host_longjmp(long activation) __attribute__((noreturn));

void __host_exit(int status) __attribute__((noreturn));
void __host_trap(const char *cause) __attribute__((noreturn));

/* Turns a host call's failure into -1 and errno. */
static inline long checked(long result) {
    if (result >= 0)
        return result;
    errno = (int)-result;
    return -1;
}

#endif
