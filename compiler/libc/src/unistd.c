/* Files by descriptor. */
#include "host.h"
#include <fcntl.h>
#include <unistd.h>

int open(const char *name, int flags, ...) { return (int)checked(__host_open(name, flags)); }

int creat(const char *name, mode_t permissions) {
    (void)permissions;
    return (int)checked(__host_open(name, O_WRONLY | O_CREAT | O_TRUNC));
}

ssize_t read(int descriptor, void *data, size_t size) {
    return checked(__host_read(descriptor, data, size));
}

ssize_t write(int descriptor, const void *data, size_t size) {
    return checked(__host_write(descriptor, data, size));
}

off_t lseek(int descriptor, off_t offset, int whence) {
    return checked(__host_seek(descriptor, offset, whence));
}

int close(int descriptor) { return (int)checked(__host_close(descriptor)); }
int unlink(const char *name) { return (int)checked(__host_remove(name)); }

/* Every descriptor is a file in memory. */
int isatty(int descriptor) {
    (void)descriptor;
    errno = ENOTTY;
    return 0;
}
