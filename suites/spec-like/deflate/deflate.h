/* A compressor and a decompressor for the DEFLATE format (RFC 1951), from memory to memory. */
#ifndef DEFLATE_H
#define DEFLATE_H

#include <stdint.h>

#include "../common/support.h"

enum {
    WINDOW_SIZE = 32768,
    MIN_MATCH = 3,
    MAX_MATCH = 258,
    MAX_LEVEL = 9,

    /* The first alphabet holds the 256 literals, the end of a block and the match lengths. */
    END_OF_BLOCK = 256,
    FIRST_LENGTH_SYMBOL = 257,
    LENGTH_CODES = 29,
    LITERAL_SYMBOLS = 288,
    DISTANCE_SYMBOLS = 30,
    MAX_CODE_BITS = 15,

    /* A block's header spells out its code lengths in a third alphabet, with symbols for runs. */
    REPEAT_PREVIOUS = 16,
    SHORT_ZERO_RUN = 17,
    LONG_ZERO_RUN = 18,
    HEADER_SYMBOLS = 19,
    MAX_HEADER_CODE_BITS = 7
};

typedef enum { BLOCK_STORED, BLOCK_FIXED, BLOCK_DYNAMIC } BlockType;

/* A symbol that stands for the values from `base` up, chosen among by the bits that follow it. */
typedef struct {
    uint16_t base;
    uint8_t extra_bits;
} Range;

/* format.c */
extern const Range length_ranges[LENGTH_CODES];
extern const Range distance_ranges[DISTANCE_SYMBOLS];
extern const Range run_ranges[HEADER_SYMBOLS - REPEAT_PREVIOUS];
extern const uint8_t header_symbol_order[HEADER_SYMBOLS];
void fixed_code_lengths(uint8_t *literal_lengths, uint8_t *distance_lengths);
uint32_t crc32(const uint8_t *data, int size);

/* huffman.c */
void choose_code_lengths(const int *frequencies, int symbols, int max_bits, uint8_t *lengths);
void assign_codes(const uint8_t *lengths, int symbols, uint16_t *codes);

/* encode.c: gathers literals and matches into blocks and writes each in its shortest form. */
typedef struct Encoder Encoder;
Encoder *encoder_open(const uint8_t *input, uint8_t *output);
void encode_literal(Encoder *encoder, int byte);
void encode_match(Encoder *encoder, int length, int distance);
int encoder_close(Encoder *encoder);

/* match.c: `output` needs room for compressed_bound(size) bytes. Returns the number used. */
int compressed_bound(int size);
int compress(const uint8_t *input, int size, int level, uint8_t *output);

/* decode.c: returns the number of bytes restored, and exits if the stream is damaged. */
int decompress(const uint8_t *input, int size, uint8_t *output, int capacity);

/* corpus.c: fills `data` with a made-up file of the named kind. */
void generate_file(const char *kind, Random *random, uint8_t *data, int size);

#endif
