/*
 * Four channels, each through its own FIR filter of TAPS taps, written out in full so that the
 * coefficients can stay in registers. TAPS is a power of two up to 256, and sets the size of the
 * loops' bodies. There are as many blocks as make about PRODUCTS thousand products in a channel.
 */
#include "../polybench-like/common/kernel.h"

#ifndef TAPS
#define TAPS 32
#endif
#define CHANNELS 4
#define BLOCK 500

/* DOT_n(h, x, k) is the sum of h[j] x[j] over the n values of j from k. */
#define DOT_1(h, x, k) ((h)[k] * (x)[k])
#define DOT_2(h, x, k) (DOT_1(h, x, k) + DOT_1(h, x, k + 1))
#define DOT_4(h, x, k) (DOT_2(h, x, k) + DOT_2(h, x, k + 2))
#define DOT_8(h, x, k) (DOT_4(h, x, k) + DOT_4(h, x, k + 4))
#define DOT_16(h, x, k) (DOT_8(h, x, k) + DOT_8(h, x, k + 8))
#define DOT_32(h, x, k) (DOT_16(h, x, k) + DOT_16(h, x, k + 16))
#define DOT_64(h, x, k) (DOT_32(h, x, k) + DOT_32(h, x, k + 32))
#define DOT_128(h, x, k) (DOT_64(h, x, k) + DOT_64(h, x, k + 64))
#define DOT_256(h, x, k) (DOT_128(h, x, k) + DOT_128(h, x, k + 128))
#define PASTE(a, b) a##b
#define DOT(n, h, x) PASTE(DOT_, n)(h, x, 0)

static double taps[CHANNELS][TAPS];
static double input[CHANNELS][BLOCK + TAPS];
static double output[CHANNELS][BLOCK];

static void filter_block(void) {
#pragma scop
    for (int i = 0; i < BLOCK; i++)
        output[0][i] += DOT(TAPS, taps[0], &input[0][i]);

    for (int i = 0; i < BLOCK; i++)
        output[1][i] += DOT(TAPS, taps[1], &input[1][i]);

    for (int i = 0; i < BLOCK; i++)
        output[2][i] += DOT(TAPS, taps[2], &input[2][i]);

    for (int i = 0; i < BLOCK; i++)
        output[3][i] += DOT(TAPS, taps[3], &input[3][i]);
#pragma endscop
}

int main(int argc, char **argv) {
    int sizes[1];
    read_arguments(argc, argv, "PRODUCTS", sizes);
    int blocks = 1 + 1000 * sizes[0] / (BLOCK * TAPS);

    for (int c = 0; c < CHANNELS; c++) {
        fill_random(taps[c], TAPS, 0.0, 1.0 / TAPS);
        fill_random(input[c], BLOCK + TAPS, 0.0, 1.0);
    }

    for (int block = 0; block < blocks; block++)
        filter_block();

    for (int c = 0; c < CHANNELS; c++)
        report_doubles("output", output[c], BLOCK);
    return 0;
}
