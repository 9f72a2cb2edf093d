/* Writes and reads a block's symbols: the tables' lengths, then each group's selector and codes. */
#include <stdlib.h>

#include "block_sort.h"

/* A canonical code: codes of one length are consecutive, and in the order of their symbols. */
typedef struct {
    int shortest;
    uint32_t first[LONGEST_CODE + 1], limit[LONGEST_CODE + 1];
    int start[LONGEST_CODE + 1]; /* where each length begins in `symbols` */
    uint16_t symbols[MAX_SYMBOLS];
    uint32_t codes[MAX_SYMBOLS];
} Code;

static void build_code(Code *code, const uint8_t *lengths, int range) {
    int count[LONGEST_CODE + 1] = {0};
    code->shortest = LONGEST_CODE;
    for (int symbol = 0; symbol < range; symbol++) {
        count[lengths[symbol]]++;
        code->shortest = MIN(code->shortest, lengths[symbol]);
    }

    uint32_t first = 0;
    for (int length = 1, start = 0; length <= LONGEST_CODE; length++) {
        code->first[length] = code->limit[length] = first;
        code->start[length] = start;
        first = (first + count[length]) << 1;
        start += count[length];
    }

    for (int symbol = 0; symbol < range; symbol++) {
        int length = lengths[symbol];
        uint32_t bits = code->codes[symbol] = code->limit[length]++;
        code->symbols[code->start[length] + (bits - code->first[length])] = (uint16_t)symbol;
    }
}

/* Each length is reached from the one before: 10 steps up, 11 steps down and 0 stops. */
static void write_lengths(BitWriter *writer, const uint8_t *lengths, int range) {
    int length = lengths[0];
    put_bits(writer, length, LENGTH_BITS);
    for (int symbol = 1; symbol < range; symbol++) {
        for (; length < lengths[symbol]; length++)
            put_bits(writer, 2, 2);
        for (; length > lengths[symbol]; length--)
            put_bits(writer, 3, 2);
        put_bits(writer, 0, 1);
    }
}

static void read_lengths(BitReader *reader, uint8_t *lengths, int range) {
    int length = get_bits(reader, LENGTH_BITS);
    for (int symbol = 0; symbol < range; symbol++) {
        while (symbol > 0 && get_bits(reader, 1))
            length += get_bits(reader, 1) ? -1 : 1;
        if (length < 1 || length > LONGEST_CODE)
            fatal("a code is %d bits long", length);
        lengths[symbol] = (uint8_t)length;
    }
}

void write_symbols(BitWriter *writer, const uint16_t *symbols, int count, int range) {
    Codebook book;
    book.selectors = checked_malloc(count / GROUP_SIZE + 1);
    design_codebook(&book, symbols, count, range);

    Code codes[MAX_TABLES];
    uint8_t recent[MAX_TABLES];
    put_bits(writer, book.table_count, TABLE_COUNT_BITS);
    for (int table = 0; table < book.table_count; table++) {
        write_lengths(writer, book.lengths[table], range);
        build_code(&codes[table], book.lengths[table], range);
        recent[table] = (uint8_t)table;
    }

    const uint8_t *selector = book.selectors;
    for (int i = 0; i < count; selector++) {
        /* A selector is sent as its move-to-front rank, in unary. */
        int rank = promote_value(recent, *selector);
        put_bits(writer, (2u << rank) - 2, rank + 1);
        const uint32_t *bits = codes[*selector].codes;
        const uint8_t *lengths = book.lengths[*selector];
        for (int end = MIN(count, i + GROUP_SIZE); i < end; i++)
            put_bits(writer, bits[symbols[i]], lengths[symbols[i]]);
    }
    free(book.selectors);
}

static uint16_t read_symbol(BitReader *reader, const Code *code) {
    int length = code->shortest;
    uint32_t bits = get_bits(reader, length);
    while (bits >= code->limit[length]) {
        if (++length > LONGEST_CODE)
            fatal("the stream holds an unknown code");
        bits = bits << 1 | get_bits(reader, 1);
    }
    return code->symbols[code->start[length] + (bits - code->first[length])];
}

void read_symbols(BitReader *reader, uint16_t *symbols, int count, int range) {
    int table_count = get_bits(reader, TABLE_COUNT_BITS);
    if (table_count < 1 || table_count > MAX_TABLES)
        fatal("a block has %d tables", table_count);

    Code codes[MAX_TABLES];
    uint8_t recent[MAX_TABLES];
    for (int table = 0; table < table_count; table++) {
        uint8_t lengths[MAX_SYMBOLS];
        read_lengths(reader, lengths, range);
        build_code(&codes[table], lengths, range);
        recent[table] = (uint8_t)table;
    }

    for (int i = 0; i < count;) {
        int rank = 0;
        while (get_bits(reader, 1))
            if (++rank == table_count)
                fatal("a group selects a table that is not there");
        const Code *code = &codes[promote_rank(recent, rank)];
        for (int end = MIN(count, i + GROUP_SIZE); i < end; i++)
            symbols[i] = read_symbol(reader, code);
    }
}
