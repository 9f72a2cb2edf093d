/* The program's surroundings. They are fixed, so that nothing about the host reaches a result. */
#include "host.h"
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *no_variables[] = {NULL};
char **environ = no_variables;

/* The entry for the name that has that length, or else the null that ends them. */
static char **entry_for(const char *name, size_t length) {
    char **entry = environ ? environ : no_variables;
    while (*entry && (strncmp(*entry, name, length) != 0 || (*entry)[length] != '='))
        entry++;
    return entry;
}

char *getenv(const char *name) {
    size_t length = strlen(name);
    char *found = *entry_for(name, length);
    return found ? found + length + 1 : NULL;
}

static int is_name(const char *name) { return name && *name && !strchr(name, '='); }

static int remove_variable(const char *name) {
    if (!is_name(name))
        return (int)checked(-EINVAL);
    for (char **entry = entry_for(name, strlen(name)); *entry; entry++)
        entry[0] = entry[1];
    return 0;
}

static int put(char *setting) {
    static char **allocated;
    char *equals = strchr(setting, '=');
    if (!equals)
        return remove_variable(setting);
    char **entry = entry_for(setting, (size_t)(equals - setting));
    if (!*entry) {
        size_t count = environ ? (size_t)(entry - environ) : 0;
        char **longer = calloc(count + 2, sizeof *longer);
        if (!longer)
            return -1;
        memcpy(longer, entry - count, count * sizeof *longer);
        free(allocated);
        environ = allocated = longer;
        entry = longer + count;
    }
    *entry = setting;
    return 0;
}

int unsetenv(const char *name) { return remove_variable(name); }
int putenv(char *setting) { return put(setting); }

int setenv(const char *name, const char *value, int overwrite) {
    if (!is_name(name))
        return (int)checked(-EINVAL);
    if (!overwrite && getenv(name))
        return 0;
    char *setting = malloc(strlen(name) + strlen(value) + 2);
    return setting ? put(strcat(strcat(strcpy(setting, name), "="), value)) : -1;
}

/* There is no shell. */
int system(const char *command) { return command ? (int)checked(-ENOSYS) : 0; }

#define PAGE_BYTES 4096

pid_t getpid(void) { return 1000; }
int getpagesize(void) { return PAGE_BYTES; }

long sysconf(int name) {
    switch (name) {
    case _SC_CLK_TCK:
        return TICKS_PER_SECOND;
    case _SC_PAGESIZE:
        return PAGE_BYTES;
    case _SC_NPROCESSORS_CONF:
    case _SC_NPROCESSORS_ONLN:
        return 1;
    default:
        return checked(-EINVAL);
    }
}
