/* Storage for the scene. */
#include <stdlib.h>

#include "trace.h"

/* Returns zeroed memory that lasts as long as the pool. */
void *pool_allocate(Pool *pool, size_t size) {
    if (pool->count == pool->capacity) {
        pool->capacity = 2 * pool->capacity + 64;
        pool->objects = checked_realloc(pool->objects, pool->capacity * sizeof *pool->objects);
    }
    return pool->objects[pool->count++] = checked_calloc(1, size);
}

void free_pool(Pool *pool) {
    for (int i = 0; i < pool->count; i++)
        free(pool->objects[i]);
    free(pool->objects);
}

void add_shape(ShapeList *list, const Shape *shape) {
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 16;
        list->shapes = checked_realloc(list->shapes, list->capacity * sizeof *list->shapes);
    }
    list->shapes[list->count++] = shape;
}
