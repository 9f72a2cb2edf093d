/* What a FILE holds. simulator/host/streams.ts knows this layout and works on the same buffer. */
#ifndef STREAM_H
#define STREAM_H

#include <stdio.h>

#define BUFFER_SIZE 4096

/*
 * The buffer serves reading or writing, never both: the other pair of indices is then zero, so one
 * comparison tells getc or putc whether it can go ahead.
 */
struct __stream {
    size_t read_next, read_end;   /* the bytes not yet read */
    size_t write_next, write_end; /* the room not yet written */
    int descriptor;
    int at_end;
    int failed;
    int allocated; /* by malloc, unlike the three standard streams */
    unsigned char buffer[BUFFER_SIZE];
};

#endif
