/*
 * Unsharp masking of a grey image in single precision: a binomial blur along rows and then down
 * columns, the detail that the blur removed, and the image with more of that detail added.
 */
#include <stdlib.h>
#include <string.h>

#include "../polybench-like/common/kernel.h"

static void sharpen(int height, int width, float amount, const float *image, float *sharp) {
    float *across = allocate(height * width, sizeof *across);
    float *blurred = allocate(height * width, sizeof *blurred);
    float *detail = allocate(height * width, sizeof *detail);
#pragma scop
    for (int y = 0; y < height; y++)
        for (int x = 1; x < width - 1; x++)
            across[y * width + x] = 0.25f * (image[y * width + x - 1] + image[y * width + x + 1]) +
                                    0.5f * image[y * width + x];

    for (int y = 1; y < height - 1; y++)
        for (int x = 1; x < width - 1; x++)
            blurred[y * width + x] =
                0.25f * (across[(y - 1) * width + x] + across[(y + 1) * width + x]) +
                0.5f * across[y * width + x];

    for (int y = 1; y < height - 1; y++)
        for (int x = 1; x < width - 1; x++)
            detail[y * width + x] = image[y * width + x] - blurred[y * width + x];

    for (int y = 1; y < height - 1; y++)
        for (int x = 1; x < width - 1; x++)
            sharp[y * width + x] = image[y * width + x] + amount * detail[y * width + x];
#pragma endscop
    free(across);
    free(blurred);
    free(detail);
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "HEIGHT WIDTH", sizes);
    int height = sizes[0], width = sizes[1];

    float *image = allocate(height * width, sizeof *image);
    float *sharp = allocate(height * width, sizeof *sharp);
    for (int i = 0; i < height * width; i++)
        image[i] = (float)random_below(256);
    memcpy(sharp, image, height * width * sizeof *sharp);

    sharpen(height, width, 0.7f, image, sharp);

    report_floats("sharp", sharp, height * width);
    free(image);
    free(sharp);
    return 0;
}
