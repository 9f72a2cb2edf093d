/*
 * Sobel's edge detector on the frames of a small camera, as firmware would have it: static arrays,
 * constant bounds and integers. It counts how often each pixel lies on an edge.
 */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

#define HEIGHT 36
#define WIDTH 48
#define THRESHOLD 400

static unsigned char frame[HEIGHT][WIDTH];
static short slope_x[HEIGHT][WIDTH], slope_y[HEIGHT][WIDTH], strength[HEIGHT][WIDTH];
static int edges[HEIGHT * WIDTH];

static void detect_edges(void) {
#pragma scop
    for (int y = 1; y < HEIGHT - 1; y++)
        for (int x = 1; x < WIDTH - 1; x++)
            slope_x[y][x] = frame[y - 1][x + 1] + 2 * frame[y][x + 1] + frame[y + 1][x + 1] -
                            frame[y - 1][x - 1] - 2 * frame[y][x - 1] - frame[y + 1][x - 1];

    for (int y = 1; y < HEIGHT - 1; y++)
        for (int x = 1; x < WIDTH - 1; x++)
            slope_y[y][x] = frame[y + 1][x - 1] + 2 * frame[y + 1][x] + frame[y + 1][x + 1] -
                            frame[y - 1][x - 1] - 2 * frame[y - 1][x] - frame[y - 1][x + 1];

    for (int y = 1; y < HEIGHT - 1; y++)
        for (int x = 1; x < WIDTH - 1; x++)
            strength[y][x] = abs(slope_x[y][x]) + abs(slope_y[y][x]);

    for (int y = 1; y < HEIGHT - 1; y++)
        for (int x = 1; x < WIDTH - 1; x++)
            edges[y * WIDTH + x] += strength[y][x] > THRESHOLD;
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[1];
    read_arguments(argc, argv, "FRAMES", sizes);

    for (int count = 0; count < sizes[0]; count++) {
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < WIDTH; x++)
                frame[y][x] = random_below(256);
        detect_edges();
    }

    report_ints("edges", edges, HEIGHT * WIDTH);
    return 0;
}
