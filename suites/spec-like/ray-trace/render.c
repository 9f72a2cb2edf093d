/*
 * Path tracing, after Kajiya, "The Rendering Equation". A path starts at a thin lens, samples one
 * lamp at each diffuse bounce, and is ended by Russian roulette.
 */
#include <stdio.h>
#include <stdlib.h>

#include "trace.h"

#define SURE_BOUNCES 2
#define MAX_BOUNCES 8
#define FIELD_OF_VIEW 1.0 /* the picture's width, as a share of its distance */
#define LENS_RADIUS 0.01
#define SHADES 8

typedef struct {
    Vector eye, corner, right, down; /* the last two are one pixel long, in the plane of focus */
    Vector lens_right, lens_down;
} Camera;

typedef struct {
    const Scene *scene;
    Random *random;
    long rays, shadow_rays, shadowed;
} Tracer;

static Camera aim_camera(const Scene *scene, int width, int height) {
    Vector ahead = subtract(scene->target, scene->eye);
    Vector right = unit(cross(ahead, vector(0, 1, 0))), down = unit(cross(ahead, right));
    double pixel = FIELD_OF_VIEW * sqrt(dot(ahead, ahead)) / width;
    Vector corner = add_scaled(scene->target, right, -0.5 * width * pixel);
    corner = add_scaled(corner, down, -0.5 * height * pixel);
    return (Camera){scene->eye,
                    corner,
                    scale(right, pixel),
                    scale(down, pixel),
                    scale(right, LENS_RADIUS),
                    scale(down, LENS_RADIUS)};
}

static Ray camera_ray(const Camera *camera, int column, int row, Random *random) {
    Vector focus = add_scaled(camera->corner, camera->right, column + random_real(random));
    focus = add_scaled(focus, camera->down, row + random_real(random));
    Vector lens = random_in_disc(random);
    Vector origin = add_scaled(camera->eye, camera->lens_right, lens.x);
    origin = add_scaled(origin, camera->lens_down, lens.y);
    return (Ray){origin, unit(subtract(focus, origin))};
}

/* An estimate of the light that a white surface reflects straight from the lamps. */
static Colour direct_light(Tracer *tracer, const Surface *surface) {
    const Scene *scene = tracer->scene;
    const Lamp *lamp = &scene->lamps[random_below(tracer->random, scene->lamp_count)];
    Vector source = lamp->corner;
    source.x += lamp->width * random_real(tracer->random);
    source.z += lamp->depth * random_real(tracer->random);
    Vector offset = subtract(source, surface->point);
    double square = dot(offset, offset), distance = sqrt(square);
    Ray ray = {surface->point, scale(offset, 1.0 / distance)};
    double cosine = dot(ray.direction, surface->normal);
    if (cosine <= 0.0 || ray.direction.y <= 0.0)
        return vector(0, 0, 0);

    Hit hit = {.distance = distance - NEAR};
    tracer->shadow_rays++;
    if (intersect(scene->world, &ray, &hit)) {
        tracer->shadowed++;
        return vector(0, 0, 0);
    }
    double area = lamp->width * lamp->depth * scene->lamp_count;
    return scale(lamp->material->methods->emission(lamp->material),
                 cosine * ray.direction.y * area / (PI * square));
}

static Surface surface_at(const Ray *ray, const Hit *hit) {
    bool entering = dot(ray->direction, hit->normal) < 0.0;
    return (Surface){point_at(ray, hit->distance), ray->direction,
                     entering ? hit->normal : scale(hit->normal, -1.0), entering};
}

/* The light that arrives along a ray. */
static Colour radiance(Tracer *tracer, const Ray *ray, int bounces, bool sees_lamps) {
    Hit hit = {.distance = FAR};
    tracer->rays++;
    if (!intersect(tracer->scene->world, ray, &hit))
        return vector(0, 0, 0);
    const Material *material = hit.material;
    Colour light = sees_lamps ? material->methods->emission(material) : vector(0, 0, 0);
    Surface surface = surface_at(ray, &hit);
    Bounce bounce;
    if (!material->methods->scatter(material, &surface, tracer->random, &bounce))
        return light;

    Colour arriving = bounce.diffuse ? direct_light(tracer, &surface) : vector(0, 0, 0);
    double survival = bounces < SURE_BOUNCES ? 1.0 : dot(bounce.filter, vector(0.3, 0.3, 0.3));
    if (bounces < MAX_BOUNCES && random_real(tracer->random) < survival) {
        Ray onwards = {surface.point, bounce.direction};
        Colour further = radiance(tracer, &onwards, bounces + 1, !bounce.diffuse);
        arriving = add_scaled(arriving, further, 1.0 / survival);
    }
    return add(light, multiply(bounce.filter, arriving));
}

/* The grid must find the same hit as a search of everything in the room. */
static void check_grid(const Scene *scene, const Ray *ray) {
    Hit quick = {.distance = FAR}, thorough = quick;
    intersect(scene->world, ray, &quick);
    for (int i = 0; i < scene->contents.count; i++)
        intersect(scene->contents.shapes[i], ray, &thorough);
    if (quick.distance != thorough.distance)
        fatal("the grid missed the nearest shape");
}

/* Maps a pixel's light to a brightness in [0, 1), as film would. */
static double expose(Colour colour) {
    double luminance = dot(colour, vector(0.21, 0.72, 0.07));
    return sqrt(luminance / (1.0 + luminance));
}

static void print_histogram(const double *image, int pixels) {
    int counts[SHADES] = {0};
    for (int i = 0; i < pixels; i++)
        counts[(int)(image[i] * SHADES)]++;
    printf("pixels from dark to light:");
    for (int shade = 0; shade < SHADES; shade++)
        printf(" %d", counts[shade]);
    printf("\n");
}

uint64_t render(const Scene *scene, int width, int height, int samples, Random *random) {
    Tracer tracer = {scene, random, 0, 0, 0};
    Camera camera = aim_camera(scene, width, height);
    double *image = checked_calloc(width * height, sizeof *image);
    uint64_t digest = DIGEST_START;
    for (int row = 0; row < height; row++) {
        for (int column = 0; column < width; column++) {
            Colour sum = vector(0, 0, 0);
            for (int i = 0; i < samples; i++) {
                Ray ray = camera_ray(&camera, column, row, random);
                sum = add(sum, radiance(&tracer, &ray, 0, true));
            }
            image[row * width + column] = expose(scale(sum, 1.0 / samples));
            digest = digest_double(digest_double(digest_double(digest, sum.x), sum.y), sum.z);
        }
        Ray probe = camera_ray(&camera, random_below(random, width), row, random);
        check_grid(scene, &probe);
    }
    print_histogram(image, width * height);
    printf("%ld rays along paths, %ld towards lamps, of which %ld were blocked\n", tracer.rays,
           tracer.shadow_rays, tracer.shadowed);
    free(image);
    return digest;
}
