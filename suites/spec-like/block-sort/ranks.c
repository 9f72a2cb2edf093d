/* Move-to-front coding, which turns the transform's clusters into small ranks and runs of zeros. */
#include "block_sort.h"

int promote_value(uint8_t *list, uint8_t value) {
    int rank = 0;
    uint8_t carried = list[0];
    while (carried != value) {
        uint8_t displaced = list[++rank];
        list[rank] = carried;
        carried = displaced;
    }
    list[0] = value;
    return rank;
}

uint8_t promote_rank(uint8_t *list, int rank) {
    uint8_t value = list[rank];
    for (; rank > 0; rank--)
        list[rank] = list[rank - 1];
    return list[0] = value;
}

static void start_list(uint8_t *list) {
    for (int letter = 0; letter < 256; letter++)
        list[letter] = (uint8_t)letter;
}

static uint16_t *put_zeros(uint16_t *next, int zeros) {
    for (; zeros > 0; zeros = (zeros - 1) >> 1)
        *next++ = zeros & 1 ? DIGIT_ONE : DIGIT_TWO;
    return next;
}

int rank_letters(const uint8_t *letters, int size, uint16_t *symbols) {
    uint8_t list[256];
    start_list(list);
    uint16_t *next = symbols;
    int zeros = 0;
    for (int i = 0; i < size; i++) {
        if (letters[i] == list[0]) {
            zeros++;
        } else {
            next = put_zeros(next, zeros);
            zeros = 0;
            *next++ = (uint16_t)(promote_value(list, letters[i]) + 1);
        }
    }
    return (int)(put_zeros(next, zeros) - symbols);
}

int unrank_symbols(const uint16_t *symbols, int count, uint8_t *letters, int capacity) {
    uint8_t list[256];
    start_list(list);
    int size = 0, place_value = 1;
    for (int i = 0; i < count; i++) {
        int symbol = symbols[i];
        if (symbol > DIGIT_TWO) {
            if (size == capacity)
                fatal("a block is longer than its header says");
            letters[size++] = promote_rank(list, symbol - 1);
            place_value = 1;
        } else {
            int zeros = symbol == DIGIT_ONE ? place_value : 2 * place_value;
            if (zeros > capacity - size)
                fatal("a run passes the end of its block");
            for (uint8_t letter = list[0]; zeros > 0; zeros--)
                letters[size++] = letter;
            place_value *= 2;
        }
    }
    return size;
}
