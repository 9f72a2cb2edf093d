/*
 * A uniform grid over some shapes, which is itself a shape. A ray visits its cells in order, after
 * Amanatides and Woo, "A Fast Voxel Traversal Algorithm for Ray Tracing".
 */
#include "trace.h"

#define CELLS_PER_SHAPE 3
#define MARGIN 1e-4
/* How many of the shapes last tried a ray remembers, so as not to try them again. */
#define REMEMBERED 16

typedef struct Member {
    const struct Member *next;
    const Shape *shape;
    int number;
} Member;

typedef struct {
    double low, cell_size, cells_per_unit;
    int count, stride;
} Axis;

typedef struct {
    Shape shape;
    Bounds box;
    Axis axes[3];
    const Member **cells;
} Grid;

/* A ray's progress along one axis. */
typedef struct {
    double crossing, interval; /* the distance to the next cell, and between cells */
    int step, cells_left;
} Walk;

static int cell_along(const Axis *axis, double position) {
    int cell = (int)((position - axis->low) * axis->cells_per_unit);
    return cell < 0 ? 0 : MIN(cell, axis->count - 1);
}

/* Returns this axis's share of the first cell's index. */
static int start_walk(Walk *walk, const Axis *axis, double origin, double direction, double enter) {
    int cell = cell_along(axis, origin + direction * enter);
    if (direction == 0.0) {
        *walk = (Walk){FAR, 0.0, 0, 0};
    } else {
        bool forwards = direction > 0.0;
        double inverse = 1.0 / direction;
        walk->crossing = (axis->low + (cell + forwards) * axis->cell_size - origin) * inverse;
        walk->interval = axis->cell_size * fabs(inverse);
        walk->step = forwards ? axis->stride : -axis->stride;
        walk->cells_left = forwards ? axis->count - 1 - cell : cell;
    }
    return cell * axis->stride;
}

static bool grid_intersect(const Shape *self, const Ray *ray, Hit *hit) {
    const Grid *grid = (const Grid *)self;
    double enter = 0.0, leave = hit->distance;
    if (!clip_ray(&grid->box, ray, &enter, &leave))
        return false;
    Walk x, y, z;
    int cell = start_walk(&x, &grid->axes[0], ray->origin.x, ray->direction.x, enter) +
               start_walk(&y, &grid->axes[1], ray->origin.y, ray->direction.y, enter) +
               start_walk(&z, &grid->axes[2], ray->origin.z, ray->direction.z, enter);

    int tried[REMEMBERED] = {0};
    bool found = false;
    for (;;) {
        for (const Member *member = grid->cells[cell]; member != NULL; member = member->next) {
            int *slot = &tried[member->number & (REMEMBERED - 1)];
            if (*slot != member->number && intersect(member->shape, ray, hit))
                found = true;
            *slot = member->number;
        }
        Walk *walk = x.crossing < y.crossing ? &x : &y;
        if (z.crossing < walk->crossing)
            walk = &z;
        if (hit->distance < walk->crossing || walk->cells_left-- == 0)
            return found;
        walk->crossing += walk->interval;
        cell += walk->step;
    }
}

static Bounds grid_bounds(const Shape *self) {
    return ((const Grid *)self)->box;
}

static Bounds padded_bounds(const Shape *shape) {
    Bounds bounds = shape->methods->bounds(shape);
    Vector margin = vector(MARGIN, MARGIN, MARGIN);
    return (Bounds){subtract(bounds.low, margin), add(bounds.high, margin)};
}

/* Cuts the box into about so many cells, as near to cubes as may be, and returns their number. */
static int divide(Grid *grid, int wanted) {
    Vector size = subtract(grid->box.high, grid->box.low);
    double side = MAX(size.x, MAX(size.y, size.z));
    while (ceil(size.x / side) * ceil(size.y / side) * ceil(size.z / side) < wanted)
        side *= 0.9;
    int cells = 1;
    for (int a = 0; a < 3; a++) {
        double length = component(&size, a);
        int count = (int)ceil(length / side);
        grid->axes[a] =
            (Axis){component(&grid->box.low, a), length / count, count / length, count, cells};
        cells *= count;
    }
    return cells;
}

static void insert(Grid *grid, Pool *pool, const Shape *shape, int number) {
    Bounds bounds = padded_bounds(shape);
    int first[3], last[3], cells = 1;
    for (int a = 0; a < 3; a++) {
        first[a] = cell_along(&grid->axes[a], component(&bounds.low, a));
        last[a] = cell_along(&grid->axes[a], component(&bounds.high, a));
        cells *= last[a] - first[a] + 1;
    }
    Member *member = pool_allocate(pool, cells * sizeof *member);
    for (int z = first[2]; z <= last[2]; z++) {
        for (int y = first[1]; y <= last[1]; y++) {
            const Member **row = grid->cells + z * grid->axes[2].stride + y * grid->axes[1].stride;
            for (int x = first[0]; x <= last[0]; x++) {
                *member = (Member){row[x], shape, number};
                row[x] = member++;
            }
        }
    }
}

const Shape *new_grid(Pool *pool, const ShapeList *list) {
    static const ShapeMethods methods = {grid_intersect, grid_bounds};
    Grid *grid = pool_allocate(pool, sizeof *grid);
    grid->shape.methods = &methods;
    grid->box = empty_bounds();
    for (int i = 0; i < list->count; i++) {
        Bounds bounds = padded_bounds(list->shapes[i]);
        enclose(&grid->box, bounds.low);
        enclose(&grid->box, bounds.high);
    }
    int cells = divide(grid, CELLS_PER_SHAPE * list->count);
    grid->cells = pool_allocate(pool, cells * sizeof *grid->cells);
    for (int i = 0; i < list->count; i++)
        insert(grid, pool, list->shapes[i], i + 1);
    return &grid->shape;
}
