/* Builds the tables of attacks. Those of sliding pieces are indexed by rotated bitboards. */
#include "bitboard.h"

Bitboard knight_attacks[64], king_attacks[64], pawn_attacks[2][64];
Bitboard squares_ahead[2][64];
Bitboard turned_bit[64][DIRECTIONS];
uint8_t line_shift[64][DIRECTIONS];
Bitboard line_attacks[DIRECTIONS][64][64];
uint8_t lowest_bit_of_byte[256];

/* What a slider attacks on a line of eight, by its place and what stands on the inner six. */
typedef uint8_t Reach[8][64];

static int on_board(int file, int rank) {
    return file >= 0 && file < 8 && rank >= 0 && rank < 8;
}

static void find_reach(Reach reach) {
    for (int place = 0; place < 8; place++)
        for (int inner = 0; inner < 64; inner++) {
            int blockers = (inner << 1 | 0x81) & ~(1 << place), low = place, high = place;
            while (low > 0 && !(blockers >> low & 1))
                low--;
            while (high < 7 && !(blockers >> high & 1))
                high++;
            reach[place][inner] = (uint8_t)((2 << high) - (1 << low) - (1 << place));
        }
}

/* On a short line, the index takes in bits of the next one. They block only squares past the end.
 */
static void init_line(Reach reach, int direction, const int *squares, int length, int first_bit) {
    Bitboard spread[256];
    spread[0] = 0;
    for (int place = 0; place < length; place++)
        for (int lower = 0; lower < 1 << place; lower++)
            spread[1 << place | lower] = spread[lower] | BIT(squares[place]);

    for (int place = 0; place < length; place++) {
        int square = squares[place];
        turned_bit[square][direction] = BIT(first_bit + place);
        line_shift[square][direction] = (uint8_t)MIN(63, first_bit + 1);
        for (int inner = 0; inner < 64; inner++)
            line_attacks[direction][square][inner] =
                spread[reach[place][inner] & ((1 << length) - 1)];
    }
}

static void init_direction(Reach reach, int direction, int file_step, int rank_step) {
    int first_bit = 0;
    for (int start = 0; start < 64; start++) {
        int file = FILE_OF(start), rank = RANK_OF(start), squares[8], length = 0;
        if (on_board(file - file_step, rank - rank_step))
            continue;
        for (; on_board(file, rank); file += file_step, rank += rank_step)
            squares[length++] = 8 * rank + file;
        init_line(reach, direction, squares, length, first_bit);
        first_bit += length;
    }
}

void init_bitboards(void) {
    for (int byte = 2; byte < 256; byte += 2)
        lowest_bit_of_byte[byte] = lowest_bit_of_byte[byte / 2] + 1;

    for (int square = 0; square < 64; square++) {
        Bitboard self = BIT(square), beside = step_sideways(self), row = self | beside;
        Bitboard two_away = step_sideways(beside) & ~self, file = FILE_MASK(FILE_OF(square));
        king_attacks[square] = beside | row << 8 | row >> 8;
        knight_attacks[square] = beside << 16 | beside >> 16 | two_away << 8 | two_away >> 8;
        pawn_attacks[WHITE][square] = beside << 8;
        pawn_attacks[BLACK][square] = beside >> 8;
        squares_ahead[WHITE][square] = file & ~(self | (self - 1));
        squares_ahead[BLACK][square] = file & (self - 1);
    }

    Reach reach;
    find_reach(reach);
    init_direction(reach, ALONG_RANK, 1, 0);
    init_direction(reach, ALONG_FILE, 0, 1);
    init_direction(reach, ALONG_DIAGONAL, 1, 1);
    init_direction(reach, ALONG_ANTIDIAGONAL, -1, 1);
}
