/* Writes literals and matches as blocks: stored, with the fixed codes, or with codes of their own.
 */
#include <stdlib.h>
#include <string.h>

#include "deflate.h"

enum { BLOCK_TOKENS = 8192, MAX_STORED_BYTES = 65535, NEAR_DISTANCES = 256, FAR_SHIFT = 7 };

typedef struct {
    uint16_t distance; /* 0 for a literal */
    uint16_t value;    /* the literal, or the length of the match */
} Token;

typedef struct {
    uint8_t lengths[LITERAL_SYMBOLS];
    uint16_t codes[LITERAL_SYMBOLS];
} Code;

/* The description of a dynamic block's two codes. */
typedef struct {
    int literal_count, distance_count, header_count;
    int item_count;
    struct {
        uint8_t symbol, run;
    } items[LITERAL_SYMBOLS + DISTANCE_SYMBOLS];
    int frequencies[HEADER_SYMBOLS];
    Code code;
} Header;

struct Encoder {
    uint8_t *output, *cursor;
    uint32_t bits; /* not yet written, oldest lowest */
    int bit_count;

    const uint8_t *block_input;
    int block_bytes;
    int token_count;
    Token tokens[BLOCK_TOKENS];
    int literal_frequencies[LITERAL_SYMBOLS];
    int distance_frequencies[DISTANCE_SYMBOLS];

    Code fixed_literals, fixed_distances;
    uint8_t length_code[MAX_MATCH + 1];
    uint8_t near_code[NEAR_DISTANCES];
    uint8_t far_code[WINDOW_SIZE >> FAR_SHIFT];
};

static void put_bits(Encoder *encoder, unsigned value, int count) {
    encoder->bits |= value << encoder->bit_count;
    encoder->bit_count += count;
    while (encoder->bit_count >= 8) {
        *encoder->cursor++ = (uint8_t)encoder->bits;
        encoder->bits >>= 8;
        encoder->bit_count -= 8;
    }
}

static void put_symbol(Encoder *encoder, const Code *code, int symbol) {
    put_bits(encoder, code->codes[symbol], code->lengths[symbol]);
}

static void put_offset(Encoder *encoder, const Range *range, int value) {
    if (range->extra_bits != 0)
        put_bits(encoder, value - range->base, range->extra_bits);
}

static void pad_to_byte(Encoder *encoder) {
    put_bits(encoder, 0, -encoder->bit_count & 7);
}

static int distance_symbol(const Encoder *encoder, int distance) {
    int offset = distance - 1;
    return offset < NEAR_DISTANCES ? encoder->near_code[offset]
                                   : encoder->far_code[offset >> FAR_SHIFT];
}

static void build_code(Code *code, const int *frequencies, int symbols, int max_bits) {
    choose_code_lengths(frequencies, symbols, max_bits, code->lengths);
    assign_codes(code->lengths, symbols, code->codes);
}

static void add_header_item(Header *header, int symbol, int run) {
    header->items[header->item_count].symbol = (uint8_t)symbol;
    header->items[header->item_count++].run = (uint8_t)run;
    header->frequencies[symbol]++;
}

/* Run-length codes a list of code lengths, and returns how many of them it had to cover. */
static int describe_lengths(Header *header, const uint8_t *lengths, int count) {
    while (lengths[count - 1] == 0)
        count--;
    for (int i = 0, run; i < count; i += run) {
        int length = lengths[i], symbol = length;
        for (run = 1; i + run < count && lengths[i + run] == length;)
            run++;
        if (length == 0 && run >= 3) {
            run = MIN(run, 138);
            symbol = run <= 10 ? SHORT_ZERO_RUN : LONG_ZERO_RUN;
        } else if (run >= 3 && i > 0 && lengths[i - 1] == length) {
            run = MIN(run, 6);
            symbol = REPEAT_PREVIOUS;
        } else {
            run = 1;
        }
        add_header_item(header, symbol, run);
    }
    return count;
}

/* Returns the size of the header in bits. */
static int plan_header(Header *header, const Code *literals, const Code *distances) {
    header->item_count = 0;
    memset(header->frequencies, 0, sizeof header->frequencies);
    header->literal_count = describe_lengths(header, literals->lengths, LITERAL_SYMBOLS);
    header->distance_count = describe_lengths(header, distances->lengths, DISTANCE_SYMBOLS);
    build_code(&header->code, header->frequencies, HEADER_SYMBOLS, MAX_HEADER_CODE_BITS);

    header->header_count = HEADER_SYMBOLS;
    while (header->code.lengths[header_symbol_order[header->header_count - 1]] == 0)
        header->header_count--;

    int bits = 5 + 5 + 4 + 3 * header->header_count;
    for (int symbol = 0; symbol < HEADER_SYMBOLS; symbol++) {
        int extra = symbol < REPEAT_PREVIOUS ? 0 : run_ranges[symbol - REPEAT_PREVIOUS].extra_bits;
        bits += header->frequencies[symbol] * (header->code.lengths[symbol] + extra);
    }
    return bits;
}

static void put_header(Encoder *encoder, const Header *header) {
    put_bits(encoder, header->literal_count - FIRST_LENGTH_SYMBOL, 5);
    put_bits(encoder, header->distance_count - 1, 5);
    put_bits(encoder, header->header_count - 4, 4);
    for (int i = 0; i < header->header_count; i++)
        put_bits(encoder, header->code.lengths[header_symbol_order[i]], 3);
    for (int i = 0; i < header->item_count; i++) {
        int symbol = header->items[i].symbol;
        put_symbol(encoder, &header->code, symbol);
        if (symbol >= REPEAT_PREVIOUS)
            put_offset(encoder, &run_ranges[symbol - REPEAT_PREVIOUS], header->items[i].run);
    }
}

static int token_bits(const Encoder *encoder, const Code *literals, const Code *distances) {
    int bits = 0;
    for (int symbol = 0; symbol < LITERAL_SYMBOLS; symbol++)
        bits += encoder->literal_frequencies[symbol] * literals->lengths[symbol];
    for (int code = 0; code < LENGTH_CODES; code++)
        bits += encoder->literal_frequencies[FIRST_LENGTH_SYMBOL + code] *
                length_ranges[code].extra_bits;
    for (int symbol = 0; symbol < DISTANCE_SYMBOLS; symbol++)
        bits += encoder->distance_frequencies[symbol] *
                (distances->lengths[symbol] + distance_ranges[symbol].extra_bits);
    return bits;
}

static void put_tokens(Encoder *encoder, const Code *literals, const Code *distances) {
    for (int i = 0; i < encoder->token_count; i++) {
        Token token = encoder->tokens[i];
        if (token.distance == 0) {
            put_symbol(encoder, literals, token.value);
        } else {
            int code = encoder->length_code[token.value];
            put_symbol(encoder, literals, FIRST_LENGTH_SYMBOL + code);
            put_offset(encoder, &length_ranges[code], token.value);
            int symbol = distance_symbol(encoder, token.distance);
            put_symbol(encoder, distances, symbol);
            put_offset(encoder, &distance_ranges[symbol], token.distance);
        }
    }
    put_symbol(encoder, literals, END_OF_BLOCK);
}

static void put_stored_bytes(Encoder *encoder) {
    pad_to_byte(encoder);
    put_bits(encoder, encoder->block_bytes, 16);
    put_bits(encoder, encoder->block_bytes ^ 0xffff, 16);
    memcpy(encoder->cursor, encoder->block_input, encoder->block_bytes);
    encoder->cursor += encoder->block_bytes;
}

static void flush_block(Encoder *encoder, int is_last) {
    Code literals, distances;
    Header header;
    encoder->literal_frequencies[END_OF_BLOCK] = 1;
    build_code(&literals, encoder->literal_frequencies, LITERAL_SYMBOLS, MAX_CODE_BITS);
    build_code(&distances, encoder->distance_frequencies, DISTANCE_SYMBOLS, MAX_CODE_BITS);

    int dynamic_bits =
        plan_header(&header, &literals, &distances) + token_bits(encoder, &literals, &distances);
    int fixed_bits = token_bits(encoder, &encoder->fixed_literals, &encoder->fixed_distances);
    int stored_bits = 8 * (encoder->block_bytes + 5);

    put_bits(encoder, is_last, 1);
    if (stored_bits <= MIN(dynamic_bits, fixed_bits) && encoder->block_bytes <= MAX_STORED_BYTES) {
        put_bits(encoder, BLOCK_STORED, 2);
        put_stored_bytes(encoder);
    } else if (fixed_bits <= dynamic_bits) {
        put_bits(encoder, BLOCK_FIXED, 2);
        put_tokens(encoder, &encoder->fixed_literals, &encoder->fixed_distances);
    } else {
        put_bits(encoder, BLOCK_DYNAMIC, 2);
        put_header(encoder, &header);
        put_tokens(encoder, &literals, &distances);
    }

    encoder->block_input += encoder->block_bytes;
    encoder->block_bytes = encoder->token_count = 0;
    memset(encoder->literal_frequencies, 0, sizeof encoder->literal_frequencies);
    memset(encoder->distance_frequencies, 0, sizeof encoder->distance_frequencies);
}

static void add_token(Encoder *encoder, int distance, int value, int bytes) {
    Token *token = &encoder->tokens[encoder->token_count++];
    token->distance = (uint16_t)distance;
    token->value = (uint16_t)value;
    encoder->block_bytes += bytes;
    if (encoder->token_count == BLOCK_TOKENS)
        flush_block(encoder, 0);
}

void encode_literal(Encoder *encoder, int byte) {
    encoder->literal_frequencies[byte]++;
    add_token(encoder, 0, byte, 1);
}

void encode_match(Encoder *encoder, int length, int distance) {
    encoder->literal_frequencies[FIRST_LENGTH_SYMBOL + encoder->length_code[length]]++;
    encoder->distance_frequencies[distance_symbol(encoder, distance)]++;
    add_token(encoder, distance, length, length);
}

/* Fills `table` so that entry i is the range holding the value first + i * step. */
static void invert_ranges(const Range *ranges, int count, int first, int step, uint8_t *table,
                          int entries) {
    for (int i = 0, range = 0; i < entries; i++) {
        while (range + 1 < count && ranges[range + 1].base <= first + i * step)
            range++;
        table[i] = (uint8_t)range;
    }
}

Encoder *encoder_open(const uint8_t *input, uint8_t *output) {
    Encoder *encoder = checked_calloc(1, sizeof *encoder);
    encoder->block_input = input;
    encoder->output = encoder->cursor = output;

    fixed_code_lengths(encoder->fixed_literals.lengths, encoder->fixed_distances.lengths);
    assign_codes(encoder->fixed_literals.lengths, LITERAL_SYMBOLS, encoder->fixed_literals.codes);
    assign_codes(encoder->fixed_distances.lengths, DISTANCE_SYMBOLS,
                 encoder->fixed_distances.codes);

    invert_ranges(length_ranges, LENGTH_CODES, 0, 1, encoder->length_code, MAX_MATCH + 1);
    invert_ranges(distance_ranges, DISTANCE_SYMBOLS, 1, 1, encoder->near_code, NEAR_DISTANCES);
    invert_ranges(distance_ranges, DISTANCE_SYMBOLS, 1, 1 << FAR_SHIFT, encoder->far_code,
                  COUNT_OF(encoder->far_code));
    return encoder;
}

int encoder_close(Encoder *encoder) {
    flush_block(encoder, 1);
    pad_to_byte(encoder);
    int size = (int)(encoder->cursor - encoder->output);
    free(encoder);
    return size;
}
