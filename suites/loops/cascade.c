/*
 * Enciphers a buffer three times over, under three keys, with a toy cipher of additions, rotations
 * and exclusive ors on blocks of four words. Its 128 rounds are written out, as ciphers' usually
 * are, so each pass takes a large part of the instruction cache.
 */
#include <stdint.h>
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

#define KEY_WORDS 4

#define ROTATE(x, bits) ((x) << (bits) | (x) >> (64 - (bits)))
#define MIX(x, y, bits) (x += y, y = ROTATE(y, bits) ^ x)
#define ROUNDS_2(p, q, r, s) (MIX(a, b, p), MIX(c, d, q), MIX(a, d, r), MIX(c, b, s))
#define ROUNDS_4(key, n)                                                                           \
    (ROUNDS_2(11, 29, 47, 19), ROUNDS_2(7, 37, 23, 53), a += key[(n) % KEY_WORDS], d += (n))
#define ROUNDS_16(key, n)                                                                          \
    (ROUNDS_4(key, n), ROUNDS_4(key, n + 1), ROUNDS_4(key, n + 2), ROUNDS_4(key, n + 3))
#define ROUNDS_64(key, n)                                                                          \
    (ROUNDS_16(key, n), ROUNDS_16(key, n + 4), ROUNDS_16(key, n + 8), ROUNDS_16(key, n + 12))
#define ENCIPHER(block, key)                                                                       \
    do {                                                                                           \
        uint64_t a = (block).a, b = (block).b, c = (block).c, d = (block).d;                       \
        ROUNDS_64(key, 0);                                                                         \
        ROUNDS_64(key, 16);                                                                        \
        (block).a = a, (block).b = b, (block).c = c, (block).d = d;                                \
    } while (0)

typedef struct {
    uint64_t a, b, c, d;
} Block;

static uint64_t inner_key[KEY_WORDS], middle_key[KEY_WORDS], outer_key[KEY_WORDS];

static void encipher(int n, Block *blocks) {
#pragma scop
    for (int i = 0; i < n; i++)
        ENCIPHER(blocks[i], inner_key);

    for (int i = 0; i < n; i++)
        ENCIPHER(blocks[i], middle_key);

    for (int i = 0; i < n; i++)
        ENCIPHER(blocks[i], outer_key);
#pragma endscop
}

static uint64_t random_word(void) {
    return (uint64_t)random_below(1 << 30);
}

int main(int argc, char **argv) {
    int sizes[1];
    read_arguments(argc, argv, "BLOCKS", sizes);
    int n = sizes[0];

    for (int k = 0; k < KEY_WORDS; k++) {
        inner_key[k] = random_word();
        middle_key[k] = random_word();
        outer_key[k] = random_word();
    }
    Block *blocks = allocate(n, sizeof *blocks);
    for (int i = 0; i < n; i++)
        blocks[i] = (Block){random_word(), (uint64_t)i, 0, 0};

    encipher(n, blocks);

    int *tags = allocate(n, sizeof *tags);
    for (int i = 0; i < n; i++)
        tags[i] = (int)((blocks[i].a ^ blocks[i].b ^ blocks[i].c ^ blocks[i].d) >> 33);
    report_ints("tags", tags, n);
    free(tags);
    free(blocks);
    return 0;
}
