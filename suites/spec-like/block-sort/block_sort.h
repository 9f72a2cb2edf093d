/* A block-sorting compressor and its decompressor, from memory to memory. */
#ifndef BLOCK_SORT_H
#define BLOCK_SORT_H

#include <stdint.h>

#include "../common/support.h"

enum {
    /* Four equal bytes are followed by a count of further ones. */
    RUN_THRESHOLD = 4,
    LONGEST_RUN = RUN_THRESHOLD + 255,

    /* Runs of rank 0 are counted in base 2 with the digits 1 and 2. Rank r is symbol r + 1. */
    DIGIT_ONE = 0,
    DIGIT_TWO = 1,
    MAX_SYMBOLS = 257,

    /* Each group of symbols is coded with whichever of the block's tables suits it best. */
    GROUP_SIZE = 50,
    MAX_TABLES = 6,
    LONGEST_CODE = 17,

    /* The widths of the fields in a block's header. */
    SIZE_BITS = 24,
    TABLE_COUNT_BITS = 3,
    LENGTH_BITS = 5
};

/* The bytes that occur in a block, in order. A byte's place in the list is its letter. */
typedef struct {
    uint8_t bytes[256];
    int size;
} Alphabet;

typedef struct {
    uint8_t *cursor;
    uint64_t pending;
    int pending_count;
} BitWriter;

typedef struct {
    const uint8_t *cursor, *end;
    uint64_t pending;
    int pending_count;
} BitReader;

/* Bits fill each byte from its high end. Both take up to 32 at a time. */
static inline void put_bits(BitWriter *writer, uint32_t bits, int count) {
    writer->pending = writer->pending << count | bits;
    writer->pending_count += count;
    while (writer->pending_count >= 8) {
        writer->pending_count -= 8;
        *writer->cursor++ = (uint8_t)(writer->pending >> writer->pending_count);
    }
}

static inline uint32_t get_bits(BitReader *reader, int count) {
    while (reader->pending_count < count) {
        if (reader->cursor == reader->end)
            fatal("the stream ends too soon");
        reader->pending = reader->pending << 8 | *reader->cursor++;
        reader->pending_count += 8;
    }
    reader->pending_count -= count;
    return (uint32_t)(reader->pending >> reader->pending_count & ((1ULL << count) - 1));
}

/* runs.c: shortening stops when the block is full, and moves `*input` past what it took. */
int shorten_runs(const uint8_t **input, const uint8_t *end, uint8_t *block, int capacity);
int restore_runs(const uint8_t *block, int size, uint8_t *output, int capacity);

/* sort.c: `text` holds `size` values from 1 to `letters`, then a 0, which starts a suffix too. */
void sort_suffixes(const uint16_t *text, int size, int letters, int *order);

/* transform.c: the Burrows-Wheeler transform, from bytes to letters. It returns the `origin`. */
int transform_block(const uint8_t *block, int size, Alphabet *alphabet, uint8_t *letters);
void invert_block(const uint8_t *letters, int size, int origin, const Alphabet *alphabet,
                  uint8_t *block);

/* ranks.c: move-to-front coding. Both return how much they wrote. */
int rank_letters(const uint8_t *letters, int size, uint16_t *symbols);
int unrank_symbols(const uint16_t *symbols, int count, uint8_t *letters, int capacity);
int promote_value(uint8_t *list, uint8_t value); /* returns its old rank */
uint8_t promote_rank(uint8_t *list, int rank);   /* returns the value that had it */

/* entropy.c: every symbol is less than `range`. */
void write_symbols(BitWriter *writer, const uint16_t *symbols, int count, int range);
void read_symbols(BitReader *reader, uint16_t *symbols, int count, int range);

/* tables.c */
typedef struct {
    int table_count;
    uint8_t lengths[MAX_TABLES][MAX_SYMBOLS];
    uint8_t *selectors; /* each group's table */
} Codebook;

void design_codebook(Codebook *book, const uint16_t *symbols, int count, int range);

/* stream.c: `output` needs room for packed_bound(size) bytes. Both return the number used. */
size_t packed_bound(int size, int block_size);
int pack(const uint8_t *input, int size, int block_size, uint8_t *output);
int unpack(const uint8_t *input, int size, uint8_t *output, int capacity);

#endif
