/* The shortest distances between all pairs of n vertices, by Floyd and Warshall's recurrence. */
#include <stdlib.h>

#include "common/kernel.h"

/* Longer than any path, yet small enough to add to itself. */
#define NO_EDGE 1000000000
#define MAX_LENGTH 1000

static void floyd_warshall(int n, int *distance) {
#pragma scop
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) {
                int direct = distance[i * n + j];
                int through_k = distance[i * n + k] + distance[k * n + j];
                distance[i * n + j] = through_k < direct ? through_k : direct;
            }
#pragma endscop
}

/* A directed graph with one edge in eight, and a ring that lets every vertex reach every other. */
static void fill_graph(int n, int *distance) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++)
            distance[i * n + j] = random_below(8) == 0 ? 1 + random_below(MAX_LENGTH) : NO_EDGE;
        distance[i * n + (i + 1) % n] = 1 + random_below(MAX_LENGTH);
        distance[i * n + i] = 0;
    }
}

int main(int argc, char **argv) {
    int n;
    read_arguments(argc, argv, "N", &n);

    int *distance = allocate(n * n, sizeof *distance);
    fill_graph(n, distance);

    floyd_warshall(n, distance);

    report_ints("distance", distance, n * n);
    free(distance);
    return 0;
}
