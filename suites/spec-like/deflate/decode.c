/* Decompression. Short codes are found in a table, and long ones a bit at a time. */
#include <string.h>

#include "deflate.h"

enum { TABLE_BITS = 9, TABLE_SIZE = 1 << TABLE_BITS };

typedef struct {
    struct {
        uint16_t symbol;
        uint8_t length; /* 0 if the code is longer than TABLE_BITS */
    } table[TABLE_SIZE];
    int count[MAX_CODE_BITS + 1];     /* the number of codes of each length */
    uint16_t sorted[LITERAL_SYMBOLS]; /* the symbols in the order of their codes */
} Decoder;

typedef struct {
    const uint8_t *input;
    int size, position;
    uint32_t bits; /* read but not used, oldest lowest */
    int bit_count;

    uint8_t *output;
    int capacity, produced;
} Stream;

/* A lookup may peek past the end of the input, and sees zeros there. */
static unsigned peek_bits(Stream *stream, int count) {
    while (stream->bit_count < count) {
        if (stream->position < stream->size)
            stream->bits |= (uint32_t)stream->input[stream->position] << stream->bit_count;
        else if (stream->position > stream->size + 1)
            fatal("the stream ends too soon");
        stream->position++;
        stream->bit_count += 8;
    }
    return stream->bits & ((1u << count) - 1);
}

static void drop_bits(Stream *stream, int count) {
    stream->bits >>= count;
    stream->bit_count -= count;
}

static int get_bits(Stream *stream, int count) {
    unsigned value = peek_bits(stream, count);
    drop_bits(stream, count);
    return (int)value;
}

static int get_value(Stream *stream, const Range *range) {
    return range->base + get_bits(stream, range->extra_bits);
}

static void build_decoder(Decoder *decoder, const uint8_t *lengths, int symbols) {
    memset(decoder, 0, sizeof *decoder);
    for (int symbol = 0; symbol < symbols; symbol++)
        decoder->count[lengths[symbol]]++;

    int next_rank[MAX_CODE_BITS + 1];
    for (int length = 1, rank = 0, unused = 1; length <= MAX_CODE_BITS; length++) {
        next_rank[length] = rank;
        rank += decoder->count[length];
        unused = 2 * unused - decoder->count[length];
        if (unused < 0)
            fatal("a block has too many codes of %d bits", length);
    }

    uint16_t codes[LITERAL_SYMBOLS];
    assign_codes(lengths, symbols, codes);
    for (int symbol = 0; symbol < symbols; symbol++) {
        int length = lengths[symbol];
        if (length == 0)
            continue;
        decoder->sorted[next_rank[length]++] = (uint16_t)symbol;
        if (length > TABLE_BITS)
            continue;
        for (int slot = codes[symbol]; slot < TABLE_SIZE; slot += 1 << length) {
            decoder->table[slot].symbol = (uint16_t)symbol;
            decoder->table[slot].length = (uint8_t)length;
        }
    }
}

/* Canonical codes of one length are consecutive, so the counts alone locate a symbol. */
static int get_long_symbol(Stream *stream, const Decoder *decoder) {
    int offset = 0, rank = 0;
    for (int length = 1; length <= MAX_CODE_BITS; length++) {
        offset = 2 * offset + get_bits(stream, 1);
        if (offset < decoder->count[length])
            return decoder->sorted[rank + offset];
        offset -= decoder->count[length];
        rank += decoder->count[length];
    }
    fatal("a code stands for no symbol");
    return 0;
}

static int get_symbol(Stream *stream, const Decoder *decoder) {
    unsigned slot = peek_bits(stream, TABLE_BITS);
    if (decoder->table[slot].length == 0)
        return get_long_symbol(stream, decoder);
    drop_bits(stream, decoder->table[slot].length);
    return decoder->table[slot].symbol;
}

static uint8_t *reserve_output(Stream *stream, int count) {
    if (count > stream->capacity - stream->produced)
        fatal("the stream holds more than %d bytes", stream->capacity);
    uint8_t *start = stream->output + stream->produced;
    stream->produced += count;
    return start;
}

static void read_stored_block(Stream *stream) {
    drop_bits(stream, stream->bit_count & 7);
    int length = get_bits(stream, 16);
    if (get_bits(stream, 16) != (length ^ 0xffff) || length > stream->size - stream->position)
        fatal("a stored block has a bad length");
    memcpy(reserve_output(stream, length), stream->input + stream->position, length);
    stream->position += length;
}

static void read_fixed_codes(Decoder *literals, Decoder *distances) {
    uint8_t literal_lengths[LITERAL_SYMBOLS], distance_lengths[DISTANCE_SYMBOLS];
    fixed_code_lengths(literal_lengths, distance_lengths);
    build_decoder(literals, literal_lengths, LITERAL_SYMBOLS);
    build_decoder(distances, distance_lengths, DISTANCE_SYMBOLS);
}

static void read_dynamic_codes(Stream *stream, Decoder *literals, Decoder *distances) {
    int literal_count = FIRST_LENGTH_SYMBOL + get_bits(stream, 5);
    int distance_count = 1 + get_bits(stream, 5);
    int header_count = 4 + get_bits(stream, 4);
    if (distance_count > DISTANCE_SYMBOLS)
        fatal("a block has too many distance codes");

    Decoder header;
    uint8_t lengths[LITERAL_SYMBOLS + DISTANCE_SYMBOLS];
    for (int i = 0; i < HEADER_SYMBOLS; i++)
        lengths[header_symbol_order[i]] = i < header_count ? (uint8_t)get_bits(stream, 3) : 0;
    build_decoder(&header, lengths, HEADER_SYMBOLS);

    int total = literal_count + distance_count;
    for (int i = 0; i < total;) {
        int symbol = get_symbol(stream, &header);
        if (symbol < REPEAT_PREVIOUS) {
            lengths[i++] = (uint8_t)symbol;
            continue;
        }
        int run = get_value(stream, &run_ranges[symbol - REPEAT_PREVIOUS]);
        if (i + run > total || (symbol == REPEAT_PREVIOUS && i == 0))
            fatal("a block's header has a bad run");
        uint8_t length = symbol == REPEAT_PREVIOUS ? lengths[i - 1] : 0;
        while (run-- > 0)
            lengths[i++] = length;
    }
    build_decoder(literals, lengths, literal_count);
    build_decoder(distances, lengths + literal_count, distance_count);
}

static void read_tokens(Stream *stream, const Decoder *literals, const Decoder *distances) {
    for (;;) {
        int symbol = get_symbol(stream, literals);
        if (symbol < END_OF_BLOCK) {
            *reserve_output(stream, 1) = (uint8_t)symbol;
            continue;
        }
        if (symbol == END_OF_BLOCK)
            return;
        if (symbol >= FIRST_LENGTH_SYMBOL + LENGTH_CODES)
            fatal("a match has a bad length");

        int length = get_value(stream, &length_ranges[symbol - FIRST_LENGTH_SYMBOL]);
        int distance = get_value(stream, &distance_ranges[get_symbol(stream, distances)]);
        if (distance > stream->produced)
            fatal("a match starts before the file does");
        /* A match may overlap its own output, so it is copied a byte at a time. */
        uint8_t *to = reserve_output(stream, length);
        const uint8_t *from = to - distance;
        while (length-- > 0)
            *to++ = *from++;
    }
}

int decompress(const uint8_t *input, int size, uint8_t *output, int capacity) {
    Stream stream = {.input = input, .size = size, .output = output, .capacity = capacity};
    Decoder literals, distances;
    int is_last;
    do {
        is_last = get_bits(&stream, 1);
        switch (get_bits(&stream, 2)) {
        case BLOCK_STORED: read_stored_block(&stream); break;
        case BLOCK_FIXED:
            read_fixed_codes(&literals, &distances);
            read_tokens(&stream, &literals, &distances);
            break;
        case BLOCK_DYNAMIC:
            read_dynamic_codes(&stream, &literals, &distances);
            read_tokens(&stream, &literals, &distances);
            break;
        default: fatal("a block has an unknown type");
        }
    } while (!is_last);
    return stream.produced;
}
