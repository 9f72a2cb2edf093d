/* The tables that the format fixes, and the checksum that guards a file. */
#include <string.h>

#include "deflate.h"

const Range length_ranges[LENGTH_CODES] = {
    {3, 0},  {4, 0},  {5, 0},  {6, 0},   {7, 0},   {8, 0},   {9, 0},   {10, 0},  {11, 1}, {13, 1},
    {15, 1}, {17, 1}, {19, 2}, {23, 2},  {27, 2},  {31, 2},  {35, 3},  {43, 3},  {51, 3}, {59, 3},
    {67, 4}, {83, 4}, {99, 4}, {115, 4}, {131, 5}, {163, 5}, {195, 5}, {227, 5}, {258, 0}};

const Range distance_ranges[DISTANCE_SYMBOLS] = {
    {1, 0},     {2, 0},     {3, 0},     {4, 0},      {5, 1},      {7, 1},
    {9, 2},     {13, 2},    {17, 3},    {25, 3},     {33, 4},     {49, 4},
    {65, 5},    {97, 5},    {129, 6},   {193, 6},    {257, 7},    {385, 7},
    {513, 8},   {769, 8},   {1025, 9},  {1537, 9},   {2049, 10},  {3073, 10},
    {4097, 11}, {6145, 11}, {8193, 12}, {12289, 12}, {16385, 13}, {24577, 13}};

const Range run_ranges[HEADER_SYMBOLS - REPEAT_PREVIOUS] = {{3, 2}, {3, 3}, {11, 7}};

/* The rarest lengths come last, where a header can leave them out. */
const uint8_t header_symbol_order[HEADER_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                     11, 4,  12, 3, 13, 2, 14, 1, 15};

void fixed_code_lengths(uint8_t *literal_lengths, uint8_t *distance_lengths) {
    memset(literal_lengths, 8, LITERAL_SYMBOLS);
    memset(literal_lengths + 144, 9, 256 - 144);
    memset(literal_lengths + 256, 7, 280 - 256);
    memset(distance_lengths, 5, DISTANCE_SYMBOLS);
}

static uint32_t crc_table[256];

static void build_crc_table(void) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t remainder = byte;
        for (int bit = 0; bit < 8; bit++)
            remainder = remainder & 1 ? (remainder >> 1) ^ 0xedb88320u : remainder >> 1;
        crc_table[byte] = remainder;
    }
}

uint32_t crc32(const uint8_t *data, int size) {
    if (crc_table[1] == 0)
        build_crc_table();
    uint32_t crc = 0xffffffffu;
    for (int i = 0; i < size; i++)
        crc = crc_table[(crc ^ data[i]) & 0xff] ^ (crc >> 8);
    return ~crc;
}
