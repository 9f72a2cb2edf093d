/*
 * Takes each block through the stages, and back. A block's header holds its size, its origin, its
 * number of symbols and its alphabet. A size of 0 ends the stream.
 */
#include <stdlib.h>

#include "block_sort.h"

enum { MAX_HEADER_BYTES = 8192 };

/* One bit for each row of 16 bytes, followed by 16 more if the row is in use. */
static void write_alphabet(BitWriter *writer, const Alphabet *alphabet) {
    uint16_t rows[16] = {0};
    for (int letter = 0; letter < alphabet->size; letter++)
        rows[alphabet->bytes[letter] / 16] |= 1 << alphabet->bytes[letter] % 16;
    for (int row = 0; row < 16; row++) {
        put_bits(writer, rows[row] != 0, 1);
        if (rows[row] != 0)
            put_bits(writer, rows[row], 16);
    }
}

static void read_alphabet(BitReader *reader, Alphabet *alphabet) {
    alphabet->size = 0;
    for (int row = 0; row < 16; row++) {
        uint32_t used = get_bits(reader, 1) ? get_bits(reader, 16) : 0;
        for (int byte = 16 * row; used != 0; byte++, used >>= 1)
            if (used & 1)
                alphabet->bytes[alphabet->size++] = (uint8_t)byte;
    }
}

static void pack_block(BitWriter *writer, const uint8_t *block, int size) {
    Alphabet alphabet;
    uint8_t *letters = checked_malloc(size);
    uint16_t *symbols = checked_malloc(size * sizeof(uint16_t));
    int origin = transform_block(block, size, &alphabet, letters);
    int count = rank_letters(letters, size, symbols);

    put_bits(writer, size, SIZE_BITS);
    put_bits(writer, origin, SIZE_BITS);
    put_bits(writer, count, SIZE_BITS);
    write_alphabet(writer, &alphabet);
    write_symbols(writer, symbols, count, alphabet.size + 1);
    free(letters);
    free(symbols);
}

static void unpack_block(BitReader *reader, uint8_t *block, int size) {
    Alphabet alphabet;
    int origin = get_bits(reader, SIZE_BITS);
    int count = get_bits(reader, SIZE_BITS);
    read_alphabet(reader, &alphabet);
    if (origin > size || count > size || alphabet.size == 0)
        fatal("a block's header is damaged");

    uint8_t *letters = checked_malloc(size);
    uint16_t *symbols = checked_malloc(size * sizeof(uint16_t));
    read_symbols(reader, symbols, count, alphabet.size + 1);
    if (unrank_symbols(symbols, count, letters, size) != size)
        fatal("a block is shorter than its header says");
    invert_block(letters, size, origin, &alphabet, block);
    free(letters);
    free(symbols);
}

/* Coding runs adds at most a quarter, and a symbol with its share of a selector is under 18 bits.
 */
size_t packed_bound(int size, int block_size) {
    return 3 * (size_t)size + (size_t)(2 * size / block_size + 1) * MAX_HEADER_BYTES;
}

int pack(const uint8_t *input, int size, int block_size, uint8_t *output) {
    BitWriter writer = {output, 0, 0};
    uint8_t *block = checked_malloc(block_size);
    for (const uint8_t *end = input + size; input < end;)
        pack_block(&writer, block, shorten_runs(&input, end, block, block_size));
    put_bits(&writer, 0, SIZE_BITS);
    put_bits(&writer, 0, 7); /* pushes out the last byte */
    free(block);
    return (int)(writer.cursor - output);
}

int unpack(const uint8_t *input, int size, uint8_t *output, int capacity) {
    BitReader reader = {input, input + size, 0, 0};
    int written = 0;
    for (int block_size; (block_size = get_bits(&reader, SIZE_BITS)) != 0;) {
        uint8_t *block = checked_malloc(block_size);
        unpack_block(&reader, block, block_size);
        written += restore_runs(block, block_size, output + written, capacity - written);
        free(block);
    }
    return written;
}
