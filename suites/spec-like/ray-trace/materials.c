/* How surfaces scatter and give off light. */
#include "trace.h"

#define VARNISH_INDEX 1.6

/* A point in the disc of radius 1 about the origin, with z = 0. */
Vector random_in_disc(Random *random) {
    for (;;) {
        double x = 2.0 * random_real(random) - 1.0;
        double y = 2.0 * random_real(random) - 1.0;
        if (x * x + y * y < 1.0)
            return vector(x, y, 0.0);
    }
}

/* A direction about an axis. With a spread of 1 its chance follows the cosine law. */
static Vector random_about(Vector axis, double spread, Random *random) {
    Vector helper = fabs(axis.x) < 0.5 ? vector(1, 0, 0) : vector(0, 1, 0);
    Vector first = unit(cross(axis, helper)), second = cross(axis, first);
    Vector disc = scale(random_in_disc(random), spread);
    Vector sideways = add_scaled(scale(first, disc.x), second, disc.y);
    return add_scaled(sideways, axis, sqrt(1.0 - dot(disc, disc)));
}

static Vector mirror_direction(const Surface *surface) {
    double approach = dot(surface->incoming, surface->normal);
    return add_scaled(surface->incoming, surface->normal, -2.0 * approach);
}

/* The share of light that a clear surface reflects, by Schlick's approximation. */
static double reflectance(double cosine, double index) {
    double head_on = (index - 1.0) / (index + 1.0), slant = 1.0 - cosine;
    head_on *= head_on;
    return head_on + (1.0 - head_on) * (slant * slant) * (slant * slant) * slant;
}

static bool reflect(const Surface *surface, Bounce *bounce) {
    *bounce = (Bounce){mirror_direction(surface), {1, 1, 1}, false};
    return true;
}

static Colour no_emission(const Material *self) {
    (void)self;
    return vector(0, 0, 0);
}

typedef struct {
    Material material;
    const Texture *texture;
} Matte;

static bool matte_scatter(const Material *self, const Surface *surface, Random *random,
                          Bounce *bounce) {
    const Texture *texture = ((const Matte *)self)->texture;
    bounce->direction = random_about(surface->normal, 1.0, random);
    bounce->filter = texture->methods->colour(texture, &surface->point);
    bounce->diffuse = true;
    return true;
}

const Material *new_matte(Pool *pool, const Texture *texture) {
    static const MaterialMethods methods = {matte_scatter, no_emission};
    Matte *matte = pool_allocate(pool, sizeof *matte);
    *matte = (Matte){{&methods}, texture};
    return &matte->material;
}

typedef struct {
    Material material;
    Colour colour;
    double roughness;
} Metal;

static bool metal_scatter(const Material *self, const Surface *surface, Random *random,
                          Bounce *bounce) {
    const Metal *metal = (const Metal *)self;
    *bounce = (Bounce){mirror_direction(surface), metal->colour, false};
    if (metal->roughness > 0.0)
        bounce->direction = random_about(bounce->direction, metal->roughness, random);
    return dot(bounce->direction, surface->normal) > 0.0;
}

const Material *new_metal(Pool *pool, Colour colour, double roughness) {
    static const MaterialMethods methods = {metal_scatter, no_emission};
    Metal *metal = pool_allocate(pool, sizeof *metal);
    *metal = (Metal){{&methods}, colour, roughness};
    return &metal->material;
}

typedef struct {
    Material material;
    Colour tint;
    double index;
} Glass;

static bool glass_scatter(const Material *self, const Surface *surface, Random *random,
                          Bounce *bounce) {
    const Glass *glass = (const Glass *)self;
    double ratio = surface->entering ? 1.0 / glass->index : glass->index;
    double cosine_in = -dot(surface->incoming, surface->normal);
    double square = 1.0 - ratio * ratio * (1.0 - cosine_in * cosine_in);
    if (square <= 0.0)
        return reflect(surface, bounce);
    double cosine_out = sqrt(square);
    if (random_real(random) < reflectance(MIN(cosine_in, cosine_out), glass->index))
        return reflect(surface, bounce);
    Vector bent = add_scaled(scale(surface->incoming, ratio), surface->normal,
                             ratio * cosine_in - cosine_out);
    *bounce = (Bounce){bent, glass->tint, false};
    return true;
}

const Material *new_glass(Pool *pool, Colour tint, double index) {
    static const MaterialMethods methods = {glass_scatter, no_emission};
    Glass *glass = pool_allocate(pool, sizeof *glass);
    *glass = (Glass){{&methods}, tint, index};
    return &glass->material;
}

/* A clear coat over another material. */
typedef struct {
    Material material;
    const Material *base;
} Varnish;

static bool varnish_scatter(const Material *self, const Surface *surface, Random *random,
                            Bounce *bounce) {
    const Material *base = ((const Varnish *)self)->base;
    if (random_real(random) < reflectance(-dot(surface->incoming, surface->normal), VARNISH_INDEX))
        return reflect(surface, bounce);
    return base->methods->scatter(base, surface, random, bounce);
}

const Material *new_varnish(Pool *pool, const Material *base) {
    static const MaterialMethods methods = {varnish_scatter, no_emission};
    Varnish *varnish = pool_allocate(pool, sizeof *varnish);
    *varnish = (Varnish){{&methods}, base};
    return &varnish->material;
}

typedef struct {
    Material material;
    Colour radiance;
} Glow;

static bool glow_scatter(const Material *self, const Surface *surface, Random *random,
                         Bounce *bounce) {
    (void)self, (void)surface, (void)random, (void)bounce;
    return false;
}

static Colour glow_emission(const Material *self) {
    return ((const Glow *)self)->radiance;
}

const Material *new_glow(Pool *pool, Colour radiance) {
    static const MaterialMethods methods = {glow_scatter, glow_emission};
    Glow *glow = pool_allocate(pool, sizeof *glow);
    *glow = (Glow){{&methods}, radiance};
    return &glow->material;
}
