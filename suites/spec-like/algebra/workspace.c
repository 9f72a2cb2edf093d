/*
 * Bags are cut in turn from one area. When that or the handles run out, the collector marks what
 * the held bags lead to and slides it down to the start.
 */
#include <stdlib.h>
#include <string.h>

#include "algebra.h"

enum { BYTES_PER_HANDLE = 48 };

static struct {
    char *start, *next, *end;
    struct Handle *handles, *free_handles;
    int handle_count, handles_used;
    Value *held;
    int held_count, held_capacity;
    int collections;
} workspace;

void open_workspace(size_t size) {
    workspace.start = workspace.next = checked_malloc(size);
    workspace.end = workspace.start + size;
    workspace.handle_count = (int)(size / BYTES_PER_HANDLE);
    workspace.handles = checked_malloc(workspace.handle_count * sizeof(struct Handle));
}

void close_workspace(void) {
    free(workspace.start);
    free(workspace.handles);
    free(workspace.held);
}

int collection_count(void) {
    return workspace.collections;
}

static size_t footprint(size_t size) {
    return sizeof(Header) + (size + sizeof(Value) - 1) / sizeof(Value) * sizeof(Value);
}

/* Adds a bag to those waiting to be scanned, unless it has been seen. */
static Value mark(Value value, Value waiting) {
    if (value == NULL || IS_SMALL(value) || value->bag->marked)
        return waiting;
    value->bag->marked = true;
    if (value->bag->type != LIST && value->bag->type != FRACTION)
        return waiting;
    value->next = waiting;
    return value;
}

static void mark_reachable(void) {
    Value waiting = NULL;
    for (int i = 0; i < workspace.held_count; i++)
        waiting = mark(workspace.held[i], waiting);
    while (waiting != NULL) {
        Value value = waiting;
        waiting = value->next;
        for (size_t i = 0; i < SIZE_OF(value) / sizeof(Value); i++)
            waiting = mark(SLOTS(value)[i], waiting);
    }
}

static void compact(void) {
    char *to = workspace.start;
    for (char *from = workspace.start; from < workspace.next;) {
        Header *bag = (Header *)from;
        Value handle = bag->handle;
        size_t size = footprint(bag->size);
        if (bag->marked) {
            bag->marked = false;
            if (to != from)
                handle->bag = memmove(to, from, size);
            to += size;
        } else if (handle != NULL) {
            *handle = (struct Handle){NULL, workspace.free_handles};
            workspace.free_handles = handle;
        }
        from += size;
    }
    workspace.next = to;
}

static bool has_room(size_t size) {
    return size <= (size_t)(workspace.end - workspace.next) &&
           (workspace.free_handles != NULL || workspace.handles_used < workspace.handle_count);
}

static Header *allocate(size_t size) {
    size_t total = footprint(size);
    if (!has_room(total)) {
        mark_reachable();
        compact();
        workspace.collections++;
        if (!has_room(total))
            fatal("the workspace is full: give it more KIB");
    }
    Header *bag = (Header *)workspace.next;
    workspace.next += total;
    memset(bag, 0, total);
    bag->size = (uint32_t)size;
    return bag;
}

Value new_bag(Type type, size_t size) {
    Header *bag = allocate(size);
    Value handle = workspace.free_handles;
    if (handle != NULL)
        workspace.free_handles = handle->next;
    else
        handle = &workspace.handles[workspace.handles_used++];
    bag->handle = handle;
    bag->type = type;
    handle->bag = bag;
    return hold(handle);
}

void resize_bag(Value value, size_t size) {
    Header *bag = allocate(size), *old = value->bag;
    memcpy(bag + 1, old + 1, MIN(size, old->size));
    bag->handle = value;
    bag->type = old->type;
    old->handle = NULL;
    value->bag = bag;
}

Value hold(Value value) {
    if (value == NULL || IS_SMALL(value))
        return value;
    if (workspace.held_count == workspace.held_capacity) {
        workspace.held_capacity = 2 * workspace.held_capacity + 256;
        workspace.held = checked_realloc(workspace.held, workspace.held_capacity * sizeof(Value));
    }
    return workspace.held[workspace.held_count++] = value;
}

Scope open_scope(void) {
    return workspace.held_count;
}

Value close_scope(Scope scope, Value result) {
    workspace.held_count = scope;
    return hold(result);
}
