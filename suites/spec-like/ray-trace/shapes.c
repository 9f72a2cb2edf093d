/* The kinds of shape. The y axis points up. */
#include "trace.h"

static bool is_nearer(double distance, const Hit *hit) {
    return distance > NEAR && distance < hit->distance;
}

static bool record(Hit *hit, double distance, Vector normal, const Material *material) {
    hit->distance = distance;
    hit->normal = normal;
    hit->material = material;
    return true;
}

typedef struct {
    Shape shape;
    const Material *material;
    Vector centre;
    double radius;
} Sphere;

static bool sphere_intersect(const Shape *self, const Ray *ray, Hit *hit) {
    const Sphere *sphere = (const Sphere *)self;
    Vector offset = subtract(sphere->centre, ray->origin);
    double middle = dot(offset, ray->direction);
    double square = middle * middle - dot(offset, offset) + sphere->radius * sphere->radius;
    if (square <= 0.0)
        return false;
    double half_chord = sqrt(square);
    double distance = middle - half_chord > NEAR ? middle - half_chord : middle + half_chord;
    if (!is_nearer(distance, hit))
        return false;
    Vector normal = unit(subtract(point_at(ray, distance), sphere->centre));
    return record(hit, distance, normal, sphere->material);
}

static Bounds sphere_bounds(const Shape *self) {
    const Sphere *sphere = (const Sphere *)self;
    Vector reach = vector(sphere->radius, sphere->radius, sphere->radius);
    return (Bounds){subtract(sphere->centre, reach), add(sphere->centre, reach)};
}

const Shape *new_sphere(Pool *pool, Vector centre, double radius, const Material *material) {
    static const ShapeMethods methods = {sphere_intersect, sphere_bounds};
    Sphere *sphere = pool_allocate(pool, sizeof *sphere);
    *sphere = (Sphere){{&methods}, material, centre, radius};
    return &sphere->shape;
}

/* An upright tube, open at both ends. */
typedef struct {
    Shape shape;
    const Material *material;
    Vector foot;
    double radius, height;
} Post;

static bool post_hit_at(const Post *post, const Ray *ray, double distance, Hit *hit) {
    if (!is_nearer(distance, hit))
        return false;
    Vector local = subtract(point_at(ray, distance), post->foot);
    if (local.y < 0.0 || local.y > post->height)
        return false;
    return record(hit, distance, unit(vector(local.x, 0.0, local.z)), post->material);
}

static bool post_intersect(const Shape *self, const Ray *ray, Hit *hit) {
    const Post *post = (const Post *)self;
    const Vector *direction = &ray->direction;
    double x = post->foot.x - ray->origin.x, z = post->foot.z - ray->origin.z;
    double a = direction->x * direction->x + direction->z * direction->z;
    double b = x * direction->x + z * direction->z;
    double square = b * b - a * (x * x + z * z - post->radius * post->radius);
    if (square <= 0.0)
        return false;
    double root = sqrt(square);
    return post_hit_at(post, ray, (b - root) / a, hit) ||
           post_hit_at(post, ray, (b + root) / a, hit);
}

static Bounds post_bounds(const Shape *self) {
    const Post *post = (const Post *)self;
    return (Bounds){subtract(post->foot, vector(post->radius, 0.0, post->radius)),
                    add(post->foot, vector(post->radius, post->height, post->radius))};
}

const Shape *new_post(Pool *pool, Vector foot, double radius, double height,
                      const Material *material) {
    static const ShapeMethods methods = {post_intersect, post_bounds};
    Post *post = pool_allocate(pool, sizeof *post);
    *post = (Post){{&methods}, material, foot, radius, height};
    return &post->shape;
}

/* A solid block, or a panel: a box with no thickness along one axis. */
typedef struct {
    Shape shape;
    const Material *material;
    Bounds box;
} Box;

static Bounds box_bounds(const Shape *self) {
    return ((const Box *)self)->box;
}

static const Shape *new_box(Pool *pool, const ShapeMethods *methods, Vector low, Vector high,
                            const Material *material) {
    Box *box = pool_allocate(pool, sizeof *box);
    *box = (Box){{methods}, material, {low, high}};
    return &box->shape;
}

static bool panel_intersect(const Box *panel, int axis, const Ray *ray, Hit *hit) {
    const Vector *low = &panel->box.low, *high = &panel->box.high;
    double speed = component(&ray->direction, axis);
    if (speed == 0.0)
        return false;
    double distance = (component(low, axis) - component(&ray->origin, axis)) / speed;
    if (!is_nearer(distance, hit))
        return false;
    Vector point = point_at(ray, distance);
    if ((axis != 0 && (point.x < low->x || point.x > high->x)) ||
        (axis != 1 && (point.y < low->y || point.y > high->y)) ||
        (axis != 2 && (point.z < low->z || point.z > high->z)))
        return false;
    return record(hit, distance, vector(axis == 0, axis == 1, axis == 2), panel->material);
}

static bool side_panel_intersect(const Shape *self, const Ray *ray, Hit *hit) {
    return panel_intersect((const Box *)self, 0, ray, hit);
}

static bool level_panel_intersect(const Shape *self, const Ray *ray, Hit *hit) {
    return panel_intersect((const Box *)self, 1, ray, hit);
}

static bool end_panel_intersect(const Shape *self, const Ray *ray, Hit *hit) {
    return panel_intersect((const Box *)self, 2, ray, hit);
}

const Shape *new_panel(Pool *pool, Vector low, Vector high, const Material *material) {
    static const ShapeMethods methods[] = {{side_panel_intersect, box_bounds},
                                           {level_panel_intersect, box_bounds},
                                           {end_panel_intersect, box_bounds}};
    int axis = low.x == high.x ? 0 : low.y == high.y ? 1 : 2;
    return new_box(pool, &methods[axis], low, high, material);
}

/* Which face a point lies on along one axis: -1, 1, or 0 for neither. */
static int face(double at, double low, double high) {
    return at - low < NEAR ? -1 : high - at < NEAR;
}

static bool block_intersect(const Shape *self, const Ray *ray, Hit *hit) {
    const Box *block = (const Box *)self;
    const Vector *low = &block->box.low, *high = &block->box.high;
    double enter = 0.0, leave = FAR;
    if (!clip_ray(&block->box, ray, &enter, &leave))
        return false;
    double distance = enter > NEAR ? enter : leave;
    if (!is_nearer(distance, hit))
        return false;
    Vector point = point_at(ray, distance);
    Vector normal = vector(face(point.x, low->x, high->x), face(point.y, low->y, high->y),
                           face(point.z, low->z, high->z));
    return record(hit, distance, unit(normal), block->material);
}

const Shape *new_block(Pool *pool, Vector low, Vector high, const Material *material) {
    static const ShapeMethods methods = {block_intersect, box_bounds};
    return new_box(pool, &methods, low, high, material);
}

/* A triangle that looks curved, because it blends the normals at its corners. */
typedef struct {
    Shape shape;
    const Material *material;
    Vector corner, edges[2], normals[3];
} Triangle;

/* After Moller and Trumbore, "Fast, Minimum Storage Ray/Triangle Intersection". */
static bool triangle_intersect(const Shape *self, const Ray *ray, Hit *hit) {
    const Triangle *triangle = (const Triangle *)self;
    Vector across = cross(ray->direction, triangle->edges[1]);
    double determinant = dot(triangle->edges[0], across);
    if (determinant == 0.0)
        return false;
    double inverse = 1.0 / determinant;
    Vector offset = subtract(ray->origin, triangle->corner);
    double u = dot(offset, across) * inverse;
    if (u < 0.0 || u > 1.0)
        return false;
    Vector along = cross(offset, triangle->edges[0]);
    double v = dot(ray->direction, along) * inverse;
    if (v < 0.0 || u + v > 1.0)
        return false;
    double distance = dot(triangle->edges[1], along) * inverse;
    if (!is_nearer(distance, hit))
        return false;
    Vector normal = scale(triangle->normals[0], 1.0 - u - v);
    normal = add_scaled(add_scaled(normal, triangle->normals[1], u), triangle->normals[2], v);
    return record(hit, distance, unit(normal), triangle->material);
}

static Bounds triangle_bounds(const Shape *self) {
    const Triangle *triangle = (const Triangle *)self;
    Bounds bounds = {triangle->corner, triangle->corner};
    enclose(&bounds, add(triangle->corner, triangle->edges[0]));
    enclose(&bounds, add(triangle->corner, triangle->edges[1]));
    return bounds;
}

const Shape *new_triangle(Pool *pool, const Vector corners[3], const Vector normals[3],
                          const Material *material) {
    static const ShapeMethods methods = {triangle_intersect, triangle_bounds};
    Triangle *triangle = pool_allocate(pool, sizeof *triangle);
    triangle->shape.methods = &methods;
    triangle->material = material;
    triangle->corner = corners[0];
    for (int i = 0; i < 2; i++)
        triangle->edges[i] = subtract(corners[i + 1], corners[0]);
    for (int i = 0; i < 3; i++)
        triangle->normals[i] = normals[i];
    return &triangle->shape;
}

/* A shared model, turned about the y axis and then moved. */
typedef struct {
    Shape shape;
    const Shape *model;
    Vector offset;
    double cosine, sine;
} Instance;

static Vector turn(Vector v, double cosine, double sine) {
    return vector(cosine * v.x + sine * v.z, v.y, cosine * v.z - sine * v.x);
}

static bool instance_intersect(const Shape *self, const Ray *ray, Hit *hit) {
    const Instance *instance = (const Instance *)self;
    Ray local = {turn(subtract(ray->origin, instance->offset), instance->cosine, -instance->sine),
                 turn(ray->direction, instance->cosine, -instance->sine)};
    if (!intersect(instance->model, &local, hit))
        return false;
    hit->normal = turn(hit->normal, instance->cosine, instance->sine);
    return true;
}

static Bounds instance_bounds(const Shape *self) {
    const Instance *instance = (const Instance *)self;
    Bounds inner = instance->model->methods->bounds(instance->model), bounds = empty_bounds();
    for (int i = 0; i < 8; i++) {
        Vector corner =
            vector(i & 1 ? inner.high.x : inner.low.x, i & 2 ? inner.high.y : inner.low.y,
                   i & 4 ? inner.high.z : inner.low.z);
        enclose(&bounds, add(turn(corner, instance->cosine, instance->sine), instance->offset));
    }
    return bounds;
}

/* The model's z axis comes to lie along `facing`, which is level and has length 1. */
const Shape *new_instance(Pool *pool, const Shape *model, Vector offset, Vector facing) {
    static const ShapeMethods methods = {instance_intersect, instance_bounds};
    Instance *instance = pool_allocate(pool, sizeof *instance);
    *instance = (Instance){{&methods}, model, offset, facing.z, facing.x};
    return &instance->shape;
}
