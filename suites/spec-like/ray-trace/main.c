/*
 * Renders a furnished room by path tracing.
 *
 * Arguments: SEED TABLES SHINE WIDTH HEIGHT SAMPLES. The room has TABLES tables, with chairs round
 * them and ornaments on them. SHINE is the percentage of ornaments made of glass or metal. SAMPLES
 * paths are traced through each pixel.
 */
#include <stdio.h>

#include "trace.h"

int main(int argc, char **argv) {
    if (argc != 7)
        fatal("arguments: SEED TABLES SHINE WIDTH HEIGHT SAMPLES");
    Random random = random_from_seed(parse_argument(argv[1], "SEED", 0, MAX_SEED));
    int tables = parse_argument(argv[2], "TABLES", 1, 100);
    int shine = parse_argument(argv[3], "SHINE", 0, 100);
    int width = parse_argument(argv[4], "WIDTH", 1, 4096);
    int height = parse_argument(argv[5], "HEIGHT", 1, 4096);
    int samples = parse_argument(argv[6], "SAMPLES", 1, 10000);

    Scene scene = {0};
    build_scene(&scene, tables, shine, &random);
    printf("%d things in the room, %d of them lamps\n", scene.contents.count, scene.lamp_count);
    print_digest(render(&scene, width, height, samples, &random));
    free_scene(&scene);
    return 0;
}
