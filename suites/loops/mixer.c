/*
 * An audio mixer whose buffers are slices of one pool, wired together at run time. Each channel
 * fades its source into a work buffer, and adds that to a left and a right bus. One channel in
 * eight fades in place, so the pointers that `mix_channel` gets really do coincide at times.
 */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

enum { WORK, LEFT, RIGHT, FIRST_SOURCE };

typedef struct {
    float *source, *work;
    float gain, pan;
} Channel;

static void mix_channel(int n, float gain, float pan, const float *source, float *work, float *left,
                        float *right) {
#pragma scop
    for (int i = 0; i < n; i++)
        work[i] = gain * source[i];

    for (int i = 0; i < n; i++)
        left[i] += (1.0f - pan) * work[i];

    for (int i = 0; i < n; i++)
        right[i] += pan * work[i];
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[3];
    read_arguments(argc, argv, "PERIODS CHANNELS SAMPLES", sizes);
    int periods = sizes[0], count = sizes[1], n = sizes[2];

    int pool_size = (FIRST_SOURCE + count) * n;
    float *pool = allocate(pool_size, sizeof *pool);
    for (int i = 0; i < pool_size; i++)
        pool[i] = (float)random_below(1000) / 1000.0f;

    Channel *channels = allocate(count, sizeof *channels);
    for (int c = 0; c < count; c++) {
        channels[c].source = pool + (FIRST_SOURCE + c) * n;
        channels[c].work = c % 8 == 7 ? channels[c].source : pool + WORK * n;
        channels[c].gain = (float)(90 + random_below(10)) / 100.0f;
        channels[c].pan = (float)random_below(101) / 100.0f;
    }

    for (int period = 0; period < periods; period++)
        for (const Channel *c = channels; c < channels + count; c++)
            mix_channel(n, c->gain, c->pan, c->source, c->work, pool + LEFT * n, pool + RIGHT * n);

    report_floats("left", pool + LEFT * n, n);
    report_floats("right", pool + RIGHT * n, n);
    free(channels);
    free(pool);
    return 0;
}
