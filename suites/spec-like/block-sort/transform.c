/*
 * The Burrows-Wheeler transform: the letter before each suffix, in the suffixes' sorted order.
 * The whole block has no letter before it. Its row, the origin, is left out and sent on its own.
 */
#include <stdlib.h>

#include "block_sort.h"

static void find_alphabet(const uint8_t *block, int size, Alphabet *alphabet, uint8_t *letter_of) {
    uint8_t used[256] = {0};
    for (int i = 0; i < size; i++)
        used[block[i]] = 1;
    alphabet->size = 0;
    for (int byte = 0; byte < 256; byte++)
        if (used[byte]) {
            letter_of[byte] = (uint8_t)alphabet->size;
            alphabet->bytes[alphabet->size++] = (uint8_t)byte;
        }
}

int transform_block(const uint8_t *block, int size, Alphabet *alphabet, uint8_t *letters) {
    uint8_t letter_of[256];
    find_alphabet(block, size, alphabet, letter_of);

    uint16_t *text = checked_malloc((size + 1) * sizeof(uint16_t));
    int *order = checked_malloc((size + 1) * sizeof(int));
    for (int i = 0; i < size; i++)
        text[i] = letter_of[block[i]] + 1;
    text[size] = 0;
    sort_suffixes(text, size, alphabet->size, order);

    int origin = 0;
    for (int row = 0; row <= size; row++) {
        if (order[row] == 0)
            origin = row;
        else
            *letters++ = (uint8_t)(text[order[row] - 1] - 1);
    }
    free(text);
    free(order);
    return origin;
}

/* Suffixes with the same first letter are in the order of their tails, which links the rows up. */
void invert_block(const uint8_t *letters, int size, int origin, const Alphabet *alphabet,
                  uint8_t *block) {
    int next_row[256] = {0};
    for (int i = 0; i < size; i++)
        next_row[letters[i]]++;
    for (int letter = 0, row = 1; letter < alphabet->size; letter++) {
        int count = next_row[letter];
        next_row[letter] = row;
        row += count;
    }

    /* A link holds the row of a suffix's tail and, in its low 8 bits, the suffix's first byte. */
    uint32_t *links = checked_malloc((size + 1) * sizeof(uint32_t));
    links[0] = 0;
    for (int i = 0; i < size; i++) {
        uint32_t tail_row = i + (i >= origin);
        int letter = letters[i];
        links[next_row[letter]++] = tail_row << 8 | alphabet->bytes[letter];
    }

    uint32_t row = origin;
    for (int i = 0; i < size; i++) {
        uint32_t link = links[row];
        block[i] = (uint8_t)link;
        row = link >> 8;
    }
    free(links);
}
