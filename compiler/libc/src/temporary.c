/* Names for temporary files. They count up, so that every run makes the same. */
#include "host.h"
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#define PLACEHOLDER "XXXXXX"
#define PLACES 6

/* Replaces the placeholder at the end of `name`, so that no file has that name. */
static int make_unused(char *name) {
    static unsigned made;
    size_t length = strlen(name);
    if (length < PLACES || strcmp(name + length - PLACES, PLACEHOLDER) != 0)
        return (int)checked(-EINVAL);
    for (;;) {
        snprintf(name + length - PLACES, PLACES + 1, "%0*u", PLACES, made++ % TMP_MAX);
        int descriptor = __host_open(name, O_RDONLY);
        if (descriptor < 0)
            return descriptor == -ENOENT ? 0 : (int)checked(descriptor);
        __host_close(descriptor);
    }
}

char *tmpnam(char *name) {
    static char shared[L_tmpnam];
    name = strcpy(name ? name : shared, P_tmpdir "/file" PLACEHOLDER);
    return make_unused(name) < 0 ? NULL : name;
}

char *mktemp(char *name) {
    if (make_unused(name) < 0)
        *name = 0;
    return name;
}

int mkstemp(char *name) {
    return make_unused(name) < 0 ? -1 : (int)checked(__host_open(name, O_RDWR | O_CREAT | O_EXCL));
}
