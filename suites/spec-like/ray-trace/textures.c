/* Solid textures: a colour for every point in space. */
#include "trace.h"

#define LATTICE 64 /* a power of two */
#define OCTAVES 2

typedef struct {
    Texture texture;
    Colour colour;
} Paint;

static Colour paint_colour(const Texture *self, const Vector *point) {
    (void)point;
    return ((const Paint *)self)->colour;
}

const Texture *new_paint(Pool *pool, Colour colour) {
    static const TextureMethods methods = {paint_colour};
    Paint *paint = pool_allocate(pool, sizeof *paint);
    *paint = (Paint){{&methods}, colour};
    return &paint->texture;
}

/* A level chequerboard of two other textures. */
typedef struct {
    Texture texture;
    double per_unit;
    const Texture *kinds[2];
} Tiles;

static Colour tiles_colour(const Texture *self, const Vector *point) {
    const Tiles *tiles = (const Tiles *)self;
    int sum = (int)floor(point->x * tiles->per_unit) + (int)floor(point->z * tiles->per_unit);
    const Texture *kind = tiles->kinds[sum & 1];
    return kind->methods->colour(kind, point);
}

const Texture *new_tiles(Pool *pool, double size, const Texture *even, const Texture *odd) {
    static const TextureMethods methods = {tiles_colour};
    Tiles *tiles = pool_allocate(pool, sizeof *tiles);
    *tiles = (Tiles){{&methods}, 1.0 / size, {even, odd}};
    return &tiles->texture;
}

/* Bands of two colours, bent by noise: wood or marble. */
typedef struct {
    Texture texture;
    Colour light, dark;
    Vector bands; /* how many there are to a unit along each axis */
    unsigned char hash[LATTICE];
    double heights[LATTICE];
} Grain;

static double blend(double from, double to, double share) {
    return from + (to - from) * share;
}

/* Splits a coordinate into a lattice point and a smoothed share of the way to the next. */
static int split(double coordinate, double *share) {
    double whole = floor(coordinate), part = coordinate - whole;
    *share = part * part * (3.0 - 2.0 * part);
    return (int)whole;
}

static double noise_along_x(const Grain *grain, int x, int y, int z, double share) {
    int start = x + grain->hash[(y + grain->hash[z & (LATTICE - 1)]) & (LATTICE - 1)];
    return blend(grain->heights[start & (LATTICE - 1)], grain->heights[(start + 1) & (LATTICE - 1)],
                 share);
}

static double noise(const Grain *grain, Vector point) {
    double u, v, w;
    int x = split(point.x, &u), y = split(point.y, &v), z = split(point.z, &w);
    double front = blend(noise_along_x(grain, x, y, z, u), noise_along_x(grain, x, y + 1, z, u), v);
    double back =
        blend(noise_along_x(grain, x, y, z + 1, u), noise_along_x(grain, x, y + 1, z + 1, u), v);
    return blend(front, back, w);
}

static Colour grain_colour(const Texture *self, const Vector *point) {
    const Grain *grain = (const Grain *)self;
    double phase = dot(*point, grain->bands);
    for (int octave = 1; octave <= OCTAVES; octave++)
        phase += noise(grain, scale(*point, 2 << octave)) / octave;
    double share = fabs(2.0 * (phase - floor(phase)) - 1.0);
    return add_scaled(grain->light, subtract(grain->dark, grain->light), share * share);
}

const Texture *new_grain(Pool *pool, Colour light, Colour dark, Vector bands, Random *random) {
    static const TextureMethods methods = {grain_colour};
    Grain *grain = pool_allocate(pool, sizeof *grain);
    *grain = (Grain){.texture = {&methods}, .light = light, .dark = dark, .bands = bands};
    for (int i = 0; i < LATTICE; i++) {
        grain->hash[i] = (unsigned char)random_below(random, LATTICE);
        grain->heights[i] = random_real(random);
    }
    return &grain->texture;
}
