/* Opening, closing and positioning streams. */
#include "host.h"
#include "stream.h"
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

static FILE standard_input = {.descriptor = 0};
static FILE standard_output = {.descriptor = 1};
static FILE standard_error = {.descriptor = 2};

FILE *stdin = &standard_input;
FILE *stdout = &standard_output;
FILE *stderr = &standard_error;

/* Returns a descriptor, or -1 with errno set. */
static int open_with_mode(const char *name, const char *mode) {
    int flags;
    if (mode[0] == 'r')
        flags = O_RDONLY;
    else if (mode[0] == 'w')
        flags = O_WRONLY | O_CREAT | O_TRUNC;
    else if (mode[0] == 'a')
        flags = O_WRONLY | O_CREAT | O_APPEND;
    else
        return (int)checked(-EINVAL);
    if (strchr(mode, '+'))
        flags = (flags & ~O_ACCMODE) | O_RDWR;
    if (strchr(mode, 'x'))
        flags |= O_EXCL;

    int descriptor = (int)checked(__host_open(name, flags));
    if (descriptor >= 0 && (flags & O_APPEND) && !(flags & O_RDWR))
        __host_seek(descriptor, 0, SEEK_END);
    return descriptor;
}

static FILE *new_stream(int descriptor) {
    if (descriptor < 0)
        return NULL;
    FILE *stream = malloc(sizeof *stream);
    if (!stream) {
        __host_close(descriptor);
        return NULL;
    }
    memset(stream, 0, offsetof(FILE, buffer));
    stream->descriptor = descriptor;
    stream->allocated = 1;
    return stream;
}

FILE *fopen(const char *name, const char *mode) { return new_stream(open_with_mode(name, mode)); }
FILE *tmpfile(void) { return new_stream((int)checked(__host_open_temporary())); }

/* The descriptor's own mode decides what the stream may do. */
FILE *fdopen(int descriptor, const char *mode) {
    (void)mode;
    return checked(__host_seek(descriptor, 0, SEEK_CUR)) < 0 ? NULL : new_stream(descriptor);
}

FILE *freopen(const char *name, const char *mode, FILE *stream) {
    __host_flush(stream);
    clearerr(stream);
    if (!name)
        return stream;
    __host_close(stream->descriptor);
    stream->descriptor = open_with_mode(name, mode);
    return stream->descriptor < 0 ? NULL : stream;
}

int fclose(FILE *stream) {
    __host_flush(stream);
    int result = (int)checked(__host_close(stream->descriptor));
    stream->descriptor = -1;
    if (stream->allocated)
        free(stream);
    return result;
}

int fflush(FILE *stream) {
    if (!stream || stream->write_next != 0 || stream->read_next != stream->read_end)
        __host_flush(stream);
    return 0;
}

/* Output is delivered when the program ends, so no choice of buffering could be observed. */
int setvbuf(FILE *stream, char *buffer, int mode, size_t size) {
    (void)stream, (void)buffer, (void)size;
    return mode == _IOFBF || mode == _IOLBF || mode == _IONBF ? 0 : EOF;
}

void setbuf(FILE *stream, char *buffer) {
    setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ);
}

void setlinebuf(FILE *stream) { setvbuf(stream, NULL, _IOLBF, 0); }

int fseek(FILE *stream, long offset, int whence) {
    __host_flush(stream);
    if (checked(__host_seek(stream->descriptor, offset, whence)) < 0)
        return -1;
    stream->at_end = 0;
    return 0;
}

long ftell(FILE *stream) {
    if (stream->write_next != 0)
        __host_flush(stream);
    long position = checked(__host_seek(stream->descriptor, 0, SEEK_CUR));
    return position < 0 ? -1 : position - (long)(stream->read_end - stream->read_next);
}

void rewind(FILE *stream) {
    fseek(stream, 0, SEEK_SET);
    clearerr(stream);
}

int fseeko(FILE *stream, off_t offset, int whence) { return fseek(stream, offset, whence); }
off_t ftello(FILE *stream) { return ftell(stream); }
int fgetpos(FILE *stream, fpos_t *position) { return (*position = ftell(stream)) < 0 ? -1 : 0; }
int fsetpos(FILE *stream, const fpos_t *position) { return fseek(stream, *position, SEEK_SET); }

void clearerr(FILE *stream) { stream->at_end = stream->failed = 0; }
int feof(FILE *stream) { return stream->at_end; }
int ferror(FILE *stream) { return stream->failed; }
int fileno(FILE *stream) { return stream->descriptor; }

int remove(const char *name) { return (int)checked(__host_remove(name)); }
int rename(const char *from, const char *to) { return (int)checked(__host_rename(from, to)); }
