/*
 * Shapes, textures and materials are objects: each starts with a pointer to its table of methods,
 * and the fields of its own kind follow.
 */
#ifndef TRACE_H
#define TRACE_H

#include <stdbool.h>

#include "../common/support.h"
#include "vector.h"

#define PI 3.14159265358979323846
/* Nearer hits are taken to be the surface that the ray has just left. */
#define NEAR 1e-6
#define FAR 1e9
#define MAX_LAMPS 4

typedef struct Shape Shape;
typedef struct Texture Texture;
typedef struct Material Material;

typedef struct {
    Vector origin, direction; /* the direction has length 1 */
} Ray;

typedef struct {
    Vector low, high;
} Bounds;

typedef struct {
    double distance; /* before a search, the furthest that matters */
    Vector normal;   /* outwards, of length 1 */
    const Material *material;
} Hit;

/* A hit as a material sees it. */
typedef struct {
    Vector point, incoming;
    Vector normal; /* on the side that the ray came from */
    bool entering;
} Surface;

typedef struct {
    Vector direction;
    Colour filter;
    bool diffuse; /* if so, the lamps are sampled here, and do not count if hit next */
} Bounce;

typedef struct {
    /* Updates the hit and returns true if the shape is nearer than it. */
    bool (*intersect)(const Shape *self, const Ray *ray, Hit *hit);
    Bounds (*bounds)(const Shape *self);
} ShapeMethods;

struct Shape {
    const ShapeMethods *methods;
};

typedef struct {
    Colour (*colour)(const Texture *self, const Vector *point);
} TextureMethods;

struct Texture {
    const TextureMethods *methods;
};

typedef struct {
    /* Chooses where the path goes on, or returns false if it ends. */
    bool (*scatter)(const Material *self, const Surface *surface, Random *random, Bounce *bounce);
    Colour (*emission)(const Material *self);
} MaterialMethods;

struct Material {
    const MaterialMethods *methods;
};

/* Owns objects, so that they can be shared freely and freed together. */
typedef struct {
    void **objects;
    int count, capacity;
} Pool;

typedef struct {
    const Shape **shapes;
    int count, capacity;
} ShapeList;

/* A rectangle in the ceiling that shines downwards. */
typedef struct {
    Vector corner;
    double width, depth;
    const Material *material;
} Lamp;

typedef struct {
    Pool pool;
    ShapeList contents;
    const Shape *world; /* a grid over the contents */
    Lamp lamps[MAX_LAMPS];
    int lamp_count;
    Vector eye, target;
} Scene;

static inline Vector point_at(const Ray *ray, double distance) {
    return add_scaled(ray->origin, ray->direction, distance);
}

static inline bool intersect(const Shape *shape, const Ray *ray, Hit *hit) {
    return shape->methods->intersect(shape, ray, hit);
}

/* pool.c */
void *pool_allocate(Pool *pool, size_t size);
void free_pool(Pool *pool);
void add_shape(ShapeList *list, const Shape *shape);

/* bounds.c */
Bounds empty_bounds(void);
void enclose(Bounds *bounds, Vector point);
bool clip_ray(const Bounds *bounds, const Ray *ray, double *enter, double *leave);

/* shapes.c */
const Shape *new_sphere(Pool *pool, Vector centre, double radius, const Material *material);
const Shape *new_post(Pool *pool, Vector foot, double radius, double height,
                      const Material *material);
const Shape *new_panel(Pool *pool, Vector low, Vector high, const Material *material);
const Shape *new_block(Pool *pool, Vector low, Vector high, const Material *material);
const Shape *new_triangle(Pool *pool, const Vector corners[3], const Vector normals[3],
                          const Material *material);
const Shape *new_instance(Pool *pool, const Shape *model, Vector offset, Vector facing);

/* grid.c */
const Shape *new_grid(Pool *pool, const ShapeList *list);

/* textures.c */
const Texture *new_paint(Pool *pool, Colour colour);
const Texture *new_tiles(Pool *pool, double size, const Texture *even, const Texture *odd);
const Texture *new_grain(Pool *pool, Colour light, Colour dark, Vector bands, Random *random);

/* materials.c */
Vector random_in_disc(Random *random);
const Material *new_matte(Pool *pool, const Texture *texture);
const Material *new_metal(Pool *pool, Colour colour, double roughness);
const Material *new_glass(Pool *pool, Colour tint, double index);
const Material *new_varnish(Pool *pool, const Material *base);
const Material *new_glow(Pool *pool, Colour radiance);

/* scene.c */
void build_scene(Scene *scene, int tables, int shine, Random *random);
void free_scene(Scene *scene);

/* render.c */
uint64_t render(const Scene *scene, int width, int height, int samples, Random *random);

#endif
