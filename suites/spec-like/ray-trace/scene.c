/* Furnishes a square room. Lengths are in metres. */
#include <stdlib.h>

#include "trace.h"

#define CEILING 2.6
#define TABLE_SPACING 2.3
#define TABLE_HEIGHT 0.74
#define VASE_SIDES 6
#define VASE_RINGS 4

typedef struct {
    Scene *scene;
    Pool *pool;
    Random *random;
    int shine;
} Builder;

static double between(Builder *builder, double low, double high) {
    return low + (high - low) * random_real(builder->random);
}

static Colour any_colour(Builder *builder, double darkest) {
    double red = between(builder, darkest, 0.9);
    double green = between(builder, darkest, 0.9);
    return vector(red, green, between(builder, darkest, 0.9));
}

static const Material *any_paint(Builder *builder, double darkest) {
    return new_matte(builder->pool, new_paint(builder->pool, any_colour(builder, darkest)));
}

static const Material *ornament_material(Builder *builder) {
    if (random_below(builder->random, 100) >= builder->shine)
        return new_varnish(builder->pool, any_paint(builder, 0.1));
    Colour colour = any_colour(builder, 0.7);
    if (random_below(builder->random, 2) == 0)
        return new_glass(builder->pool, colour, between(builder, 1.4, 1.7));
    return new_metal(builder->pool, colour, between(builder, 0.0, 0.3));
}

static void put(Builder *builder, const Shape *shape) {
    add_shape(&builder->scene->contents, shape);
}

static const Shape *assemble(Pool *pool, ShapeList *parts) {
    const Shape *model = new_grid(pool, parts);
    free(parts->shapes);
    return model;
}

/* A square top on four legs. */
static void add_stand(Pool *pool, ShapeList *parts, double half, double height, const Material *top,
                      const Material *legs) {
    double inset = half - 0.04, underside = height - 0.04;
    add_shape(parts,
              new_block(pool, vector(-half, underside, -half), vector(half, height, half), top));
    for (int i = 0; i < 4; i++) {
        Vector foot = vector(i & 1 ? inset : -inset, 0.0, i & 2 ? inset : -inset);
        add_shape(parts, new_post(pool, foot, 0.025, underside, legs));
    }
}

/* Its back is towards positive z. */
static const Shape *make_chair(Pool *pool, const Material *seat, const Material *frame) {
    ShapeList parts = {0};
    add_stand(pool, &parts, 0.22, 0.45, seat, frame);
    for (int i = -2; i <= 2; i++)
        add_shape(&parts, new_post(pool, vector(0.09 * i, 0.45, 0.19), 0.015, 0.4, frame));
    add_shape(&parts, new_block(pool, vector(-0.22, 0.85, 0.17), vector(0.22, 0.95, 0.21), seat));
    return assemble(pool, &parts);
}

/* A mesh of triangles, turned as on a lathe. */
static const Shape *make_vase(Builder *builder) {
    static const double cosines[VASE_SIDES] = {1.0, 0.5, -0.5, -1.0, -0.5, 0.5};
    static const double sines[VASE_SIDES] = {0.0, 0.866, 0.866, 0.0, -0.866, -0.866};
    const Material *material = ornament_material(builder);
    double rise = between(builder, 0.1, 0.17), radii[VASE_RINGS];
    for (int ring = 0; ring < VASE_RINGS; ring++)
        radii[ring] = between(builder, 0.05, 0.18);

    ShapeList parts = {0};
    for (int ring = 0; ring + 1 < VASE_RINGS; ring++) {
        for (int side = 0; side < VASE_SIDES; side++) {
            Vector corners[4], normals[4];
            for (int i = 0; i < 4; i++) {
                int r = ring + i / 2, s = (side + i % 2) % VASE_SIDES;
                double slope = (radii[ring] - radii[ring + 1]) / rise;
                corners[i] = vector(radii[r] * cosines[s], r * rise, radii[r] * sines[s]);
                normals[i] = unit(vector(cosines[s], slope, sines[s]));
            }
            add_shape(&parts, new_triangle(builder->pool, corners, normals, material));
            add_shape(&parts, new_triangle(builder->pool, corners + 1, normals + 1, material));
        }
    }
    return assemble(builder->pool, &parts);
}

static void lay_table(Builder *builder, Vector centre, const Shape *table, const Shape *chair) {
    Pool *pool = builder->pool;
    Vector facing = unit(vector(between(builder, -1.0, 1.0), 0.0, 1.0));
    Vector top = add(centre, vector(0.0, TABLE_HEIGHT, 0.0));
    put(builder, new_instance(pool, table, centre, facing));
    put(builder, new_instance(pool, make_vase(builder), top, facing));
    for (int side = 0; side < 4; side++) {
        facing = vector(facing.z, 0.0, -facing.x);
        if (random_below(builder->random, 4) > 0) {
            Vector place = add_scaled(centre, facing, between(builder, 0.6, 0.85));
            put(builder, new_instance(pool, chair, place, facing));
        }
        double radius = between(builder, 0.06, 0.14);
        Vector place = add(add_scaled(top, facing, 0.34), vector(0.0, radius, 0.0));
        put(builder, new_sphere(pool, place, radius, ornament_material(builder)));
    }
}

static void build_room(Builder *builder, double size) {
    Pool *pool = builder->pool;
    const Texture *marble = new_grain(pool, vector(0.85, 0.85, 0.8), vector(0.4, 0.45, 0.45),
                                      vector(2, 0, 1), builder->random);
    const Texture *tiles = new_tiles(pool, 0.5, marble, new_paint(pool, vector(0.3, 0.1, 0.1)));
    const Material *flooring = new_varnish(pool, new_matte(pool, tiles));
    Vector origin = vector(0, 0, 0), opposite = vector(size, CEILING, size);
    put(builder, new_panel(pool, origin, vector(size, 0, size), flooring));
    put(builder, new_panel(pool, origin, vector(0, CEILING, size), any_paint(builder, 0.5)));
    put(builder, new_panel(pool, origin, vector(size, CEILING, 0), any_paint(builder, 0.5)));
    put(builder, new_panel(pool, vector(size, 0, 0), opposite, any_paint(builder, 0.5)));
    put(builder, new_panel(pool, vector(0, 0, size), opposite, any_paint(builder, 0.5)));
    put(builder, new_panel(pool, vector(0, CEILING, 0), opposite, any_paint(builder, 0.8)));

    const Material *mirror = new_metal(pool, vector(0.9, 0.9, 0.9), 0.0);
    put(builder, new_panel(pool, vector(0.2 * size, 0.6, size - 0.02),
                           vector(0.8 * size, 2.0, size - 0.02), mirror));
}

static void hang_lamp(Builder *builder, Vector above) {
    Scene *scene = builder->scene;
    Lamp *lamp = &scene->lamps[scene->lamp_count++];
    lamp->width = between(builder, 0.5, 0.9);
    lamp->depth = between(builder, 0.5, 0.9);
    lamp->corner = add(above, vector(-lamp->width / 2, CEILING - 0.02, -lamp->depth / 2));
    lamp->material = new_glow(builder->pool, scale(any_colour(builder, 0.75), 14.0));
    Vector opposite = add(lamp->corner, vector(lamp->width, 0.0, lamp->depth));
    put(builder, new_panel(builder->pool, lamp->corner, opposite, lamp->material));
}

void build_scene(Scene *scene, int tables, int shine, Random *random) {
    Pool *pool = &scene->pool;
    Builder builder = {scene, pool, random, shine};
    int across = (int)ceil(sqrt(tables));
    double size = across * TABLE_SPACING + 1.0;
    build_room(&builder, size);

    const Texture *oak =
        new_grain(pool, vector(0.7, 0.5, 0.3), vector(0.4, 0.2, 0.1), vector(9, 3, 1), random);
    const Material *wood = new_varnish(pool, new_matte(pool, oak));
    const Material *steel = new_metal(pool, vector(0.7, 0.7, 0.75), 0.15);
    const Shape *chair = make_chair(pool, any_paint(&builder, 0.2), wood);
    ShapeList parts = {0};
    add_stand(pool, &parts, 0.5, TABLE_HEIGHT, wood, steel);
    const Shape *table = assemble(pool, &parts);

    for (int i = 0; i < tables; i++) {
        Vector centre = vector(0.5 + (i % across + 0.5) * TABLE_SPACING, 0.0,
                               0.5 + (i / across + 0.5) * TABLE_SPACING);
        lay_table(&builder, centre, table, chair);
        if (i * MAX_LAMPS >= scene->lamp_count * tables)
            hang_lamp(&builder, centre);
    }
    scene->world = new_grid(pool, &scene->contents);
    scene->eye = vector(between(&builder, 0.2, 0.6), 1.5, 0.3);
    scene->target = vector(size / 2, 0.4, size / 2);
}

void free_scene(Scene *scene) {
    free(scene->contents.shapes);
    free_pool(&scene->pool);
}
