/* Unformatted input. The host is called only when the buffer runs dry. */
#include "host.h"
#include "stream.h"
#include <stdlib.h>
#include <string.h>

/* Left free at the front of a full buffer, for ungetc. */
#define PUSHBACK_ROOM 16

/* Reads from the file itself. Returns 0 at its end or on an error, and notes which. */
static size_t read_file(FILE *stream, void *data, size_t size) {
    if (stream->write_end != 0)
        __host_flush(stream);
    if (stream->at_end)
        return 0;
    long count = checked(__host_read(stream->descriptor, data, size));
    if (count > 0)
        return (size_t)count;
    if (count == 0)
        stream->at_end = 1;
    else
        stream->failed = 1;
    return 0;
}

__attribute__((noinline)) static size_t refill(FILE *stream) {
    size_t count = read_file(stream, stream->buffer + PUSHBACK_ROOM, BUFFER_SIZE - PUSHBACK_ROOM);
    stream->read_next = PUSHBACK_ROOM;
    stream->read_end = PUSHBACK_ROOM + count;
    return count;
}

/* The number of buffered bytes, after a refill if there were none. */
static size_t available(FILE *stream) {
    size_t count = stream->read_end - stream->read_next;
    return count != 0 ? count : refill(stream);
}

/* Moves bytes out of the buffer. */
static void take(FILE *stream, char *data, size_t count) {
    memcpy(data, stream->buffer + stream->read_next, count);
    stream->read_next += count;
}

/* How many of the next `count` buffered bytes it takes to include the delimiter, or else all. */
static size_t span_through(FILE *stream, int delimiter, size_t count) {
    const unsigned char *start = stream->buffer + stream->read_next;
    const unsigned char *found = memchr(start, delimiter, count);
    return found ? (size_t)(found - start) + 1 : count;
}

#define GET_BYTE(stream)                                                                           \
    ((stream)->read_next != (stream)->read_end || refill(stream)                                   \
         ? (stream)->buffer[(stream)->read_next++]                                                 \
         : EOF)

int fgetc(FILE *stream) { return GET_BYTE(stream); }
int getc(FILE *stream) { return GET_BYTE(stream); }

int getchar(void) {
    FILE *stream = stdin;
    return GET_BYTE(stream);
}

int ungetc(int c, FILE *stream) {
    if (c == EOF)
        return EOF;
    if (stream->write_end != 0)
        __host_flush(stream);
    if (stream->read_next == stream->read_end)
        stream->read_next = stream->read_end = BUFFER_SIZE;
    if (stream->read_next == 0)
        return EOF;
    stream->at_end = 0;
    return stream->buffer[--stream->read_next] = (unsigned char)c;
}

char *fgets(char *line, int capacity, FILE *stream) {
    if (capacity <= 0)
        return NULL;
    size_t length = 0, limit = (size_t)capacity - 1;
    while (length < limit) {
        size_t count = available(stream);
        if (count == 0) {
            if (length == 0)
                return NULL;
            break;
        }
        count = span_through(stream, '\n', count < limit - length ? count : limit - length);
        take(stream, line + length, count);
        length += count;
        if (line[length - 1] == '\n')
            break;
    }
    line[length] = '\0';
    return line;
}

/* getline must not call getdelim, a name that programs are free to use for something else. */
static ssize_t read_through(char **line, size_t *capacity, int delimiter, FILE *stream) {
    size_t length = 0, count;
    while ((count = available(stream)) != 0) {
        count = span_through(stream, delimiter, count);
        if (!*line || length + count >= *capacity) {
            size_t larger = 2 * (length + count);
            char *moved = realloc(*line, larger);
            if (!moved)
                return -1;
            *line = moved;
            *capacity = larger;
        }
        take(stream, *line + length, count);
        length += count;
        (*line)[length] = '\0';
        if ((*line)[length - 1] == (char)delimiter)
            break;
    }
    return length != 0 ? (ssize_t)length : -1;
}

ssize_t getdelim(char **line, size_t *capacity, int delimiter, FILE *stream) {
    return read_through(line, capacity, delimiter, stream);
}

ssize_t getline(char **line, size_t *capacity, FILE *stream) {
    return read_through(line, capacity, '\n', stream);
}

size_t fread(void *data, size_t size, size_t items, FILE *stream) {
    size_t total = size * items, done = 0;
    if (total == 0)
        return 0;
    while (done < total) {
        char *next = (char *)data + done;
        size_t count, wanted = total - done;
        if (wanted >= BUFFER_SIZE && stream->read_next == stream->read_end) {
            count = read_file(stream, next, wanted);
        } else {
            count = available(stream);
            if (count > wanted)
                count = wanted;
            take(stream, next, count);
        }
        if (count == 0)
            return done / size;
        done += count;
    }
    return items;
}

char *gets(char *text) {
    int c = getchar();
    if (c == EOF)
        return NULL;
    char *end = text;
    for (; c != EOF && c != '\n'; c = getchar())
        *end++ = (char)c;
    *end = 0;
    return text;
}
