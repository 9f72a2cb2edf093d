/* A recursion that runs out of memory in several of its calls. */
#include "recursion.h"

#include <stdarg.h>

static __attribute__((noreturn)) void stop(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stdout, format, arguments);
    va_end(arguments);
    exit(0);
}

CASE Node *grows(int depth) {
    Node *node = malloc(depth > 0 ? sizeof *node : (size_t)1 << 50);
    if (!node)
        stop("no room at depth %d\n", depth);
    node->left = grows(depth - 1);
    node->right = grows(depth - 1);
    return node;
}

int main(void) {
    puts("growing");
    return grows(3)->left ? 1 : 2;
}
