/* How a program begins and ends. */
#include "host.h"
#include <assert.h>
#include <stdlib.h>
#include <unistd.h>

#define MAX_EXIT_HANDLERS 64

int main();

static void (*exit_handlers[MAX_EXIT_HANDLERS])(void);
static int exit_handler_count;

void _start(void) {
    struct arguments *arguments = __host_arguments();
    exit(main((int)arguments->count, arguments->values));
}

/* The linker makes these tables: see compiler/link/startup.ts. */
typedef int hook(int argc, char **argv, char **environment);
extern hook *const __constructors[], *const __destructors[];

static void run_destructors(void) {
    for (hook *const *next = __destructors; *next; next++)
        (*next)(0, NULL, NULL);
}

void __start_in_full(void) {
    struct arguments *arguments = __host_arguments();
    int count = (int)arguments->count;
    /* The environment starts empty, as does what follows the last argument. */
    char **values = arguments->values, **environment = values + count;
    exit_handlers[exit_handler_count++] = run_destructors;
    for (hook *const *next = __constructors; *next; next++)
        (*next)(count, values, environment);
    exit(main(count, values, environment));
}

int atexit(void (*handler)(void)) {
    if (exit_handler_count == MAX_EXIT_HANDLERS)
        return -1;
    exit_handlers[exit_handler_count++] = handler;
    return 0;
}

/* The host flushes the streams. */
void exit(int status) {
    while (exit_handler_count > 0)
        exit_handlers[--exit_handler_count]();
    __host_exit(status);
}

static void (*quick_handlers[MAX_EXIT_HANDLERS])(void);
static int quick_handler_count;

int at_quick_exit(void (*handler)(void)) {
    if (quick_handler_count == MAX_EXIT_HANDLERS)
        return -1;
    quick_handlers[quick_handler_count++] = handler;
    return 0;
}

void quick_exit(int status) {
    while (quick_handler_count > 0)
        quick_handlers[--quick_handler_count]();
    __host_exit(status);
}

void _Exit(int status) { __host_exit(status); }
void _exit(int status) { __host_exit(status); }
void abort(void) { __host_trap("abort was called"); }

void __assert_fail(const char *condition, const char *file, int line) {
    char cause[512];
    snprintf(cause, sizeof cause, "assertion failed at %s:%d: %s", file, line, condition);
    __host_trap(cause);
}
