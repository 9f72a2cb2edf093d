/* Boxes whose sides lie along the axes. */
#include "trace.h"

Bounds empty_bounds(void) {
    Bounds bounds = {{FAR, FAR, FAR}, {-FAR, -FAR, -FAR}};
    return bounds;
}

void enclose(Bounds *bounds, Vector point) {
    const Vector *low = &bounds->low, *high = &bounds->high;
    bounds->low = vector(MIN(low->x, point.x), MIN(low->y, point.y), MIN(low->z, point.z));
    bounds->high = vector(MAX(high->x, point.x), MAX(high->y, point.y), MAX(high->z, point.z));
}

static bool clip_axis(double low, double high, double origin, double direction, double *enter,
                      double *leave) {
    if (direction == 0.0)
        return origin >= low && origin <= high;
    double inverse = 1.0 / direction;
    double first = ((direction > 0.0 ? low : high) - origin) * inverse;
    double last = ((direction > 0.0 ? high : low) - origin) * inverse;
    if (first > *enter)
        *enter = first;
    if (last < *leave)
        *leave = last;
    return *enter <= *leave;
}

/* Narrows a stretch of the ray to the part inside the box, and says whether any is left. */
bool clip_ray(const Bounds *bounds, const Ray *ray, double *enter, double *leave) {
    const Vector *low = &bounds->low, *high = &bounds->high;
    return clip_axis(low->x, high->x, ray->origin.x, ray->direction.x, enter, leave) &&
           clip_axis(low->z, high->z, ray->origin.z, ray->direction.z, enter, leave) &&
           clip_axis(low->y, high->y, ray->origin.y, ray->direction.y, enter, leave);
}
