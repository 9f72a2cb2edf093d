/* Unformatted output. The host is called only when the buffer fills. */
#include "host.h"
#include "stream.h"
#include <string.h>

/* Returns whether the stream can be written; if so, its buffer is now empty. */
__attribute__((noinline)) static int make_room(FILE *stream) {
    if (checked(__host_begin_writing(stream)) == 0)
        return 1;
    stream->failed = 1;
    return 0;
}

#define PUT_BYTE(c, stream)                                                                        \
    ((stream)->write_next != (stream)->write_end || make_room(stream)                              \
         ? (stream)->buffer[(stream)->write_next++] = (unsigned char)(c)                           \
         : EOF)

int fputc(int c, FILE *stream) { return PUT_BYTE(c, stream); }
int putc(int c, FILE *stream) { return PUT_BYTE(c, stream); }

int putchar(int c) {
    FILE *stream = stdout;
    return PUT_BYTE(c, stream);
}

/* Returns whether it succeeded. */
static int put_bytes(const void *data, size_t size, FILE *stream) {
    if (size > stream->write_end - stream->write_next) {
        if (!make_room(stream))
            return 0;
        if (size > BUFFER_SIZE)
            return __host_write(stream->descriptor, data, size) >= 0;
    }
    memcpy(stream->buffer + stream->write_next, data, size);
    stream->write_next += size;
    return 1;
}

size_t fwrite(const void *data, size_t size, size_t items, FILE *stream) {
    return size != 0 && put_bytes(data, size * items, stream) ? items : 0;
}

int fputs(const char *text, FILE *stream) {
    return put_bytes(text, strlen(text), stream) ? 1 : EOF;
}

int puts(const char *text) {
    FILE *stream = stdout;
    size_t length = strlen(text);
    return put_bytes(text, length, stream) && PUT_BYTE('\n', stream) != EOF ? (int)length + 1 : EOF;
}
