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

static int status_of_descriptor(int descriptor, struct stat *status) {
    long position = checked(__host_seek(descriptor, 0, SEEK_CUR));
    if (position < 0)
        return -1;
    long size = __host_seek(descriptor, 0, SEEK_END);
    __host_seek(descriptor, position, SEEK_SET);
    *status = (struct stat){.st_nlink = 1,
                            .st_mode = S_IFREG | 0644,
                            .st_size = size,
                            .st_blksize = 4096,
                            .st_blocks = (size + 511) / 512};
    return 0;
}

static int status_of_name(const char *name, struct stat *status) {
    int descriptor = (int)checked(__host_open(name, O_RDONLY));
    if (descriptor < 0)
        return -1;
    status_of_descriptor(descriptor, status);
    return __host_close(descriptor);
}

int fstat(int descriptor, struct stat *status) { return status_of_descriptor(descriptor, status); }
int stat(const char *name, struct stat *status) { return status_of_name(name, status); }
int lstat(const char *name, struct stat *status) { return status_of_name(name, status); }

int access(const char *name, int use) {
    struct stat status;
    if (status_of_name(name, &status) < 0)
        return -1;
    return use & X_OK ? (int)checked(-EACCES) : 0;
}
