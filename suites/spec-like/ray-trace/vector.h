/* Points, directions and colours. */
#ifndef VECTOR_H
#define VECTOR_H

#include <math.h>

typedef struct {
    double x, y, z;
} Vector;

/* Red, green and blue. */
typedef Vector Colour;

static inline Vector vector(double x, double y, double z) {
    Vector v = {x, y, z};
    return v;
}

static inline Vector add(Vector a, Vector b) {
    return vector(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline Vector subtract(Vector a, Vector b) {
    return vector(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline Vector multiply(Vector a, Vector b) {
    return vector(a.x * b.x, a.y * b.y, a.z * b.z);
}

static inline Vector scale(Vector v, double factor) {
    return vector(v.x * factor, v.y * factor, v.z * factor);
}

static inline Vector add_scaled(Vector a, Vector b, double factor) {
    return add(a, scale(b, factor));
}

static inline double dot(Vector a, Vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vector cross(Vector a, Vector b) {
    return vector(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline Vector unit(Vector v) {
    return scale(v, 1.0 / sqrt(dot(v, v)));
}

static inline double component(const Vector *v, int axis) {
    return axis == 0 ? v->x : axis == 1 ? v->y : v->z;
}

#endif
