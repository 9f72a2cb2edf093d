/* Sets of squares, a bit for each: a1 is bit 0, b1 is bit 1 and h8 is bit 63. */
#ifndef BITBOARD_H
#define BITBOARD_H

#include "../common/support.h"

typedef uint64_t Bitboard;

enum { WHITE, BLACK };
enum { A1, B1, C1, D1, E1, F1, G1, H1, NO_SQUARE = 64 };
enum { ALONG_RANK, ALONG_FILE, ALONG_DIAGONAL, ALONG_ANTIDIAGONAL, DIRECTIONS };

#define BIT(square) ((Bitboard)1 << (square))
#define FILE_OF(square) (7 & (square))
#define RANK_OF(square) ((square) >> 3)
#define FILE_MASK(file) (0x0101010101010101ULL << (file))
#define RANK_MASK(rank) (0xffULL << 8 * (rank))
#define DARK_SQUARES 0xaa55aa55aa55aa55ULL

/* The occupied squares four times over, each copy turned so that its lines are runs of bits. */
typedef struct {
    Bitboard turned[DIRECTIONS];
} Occupancy;

/* init_bitboards() fills these. */
extern Bitboard knight_attacks[64], king_attacks[64], pawn_attacks[2][64];
extern Bitboard squares_ahead[2][64]; /* on the same file, as that side's pawns move */
extern Bitboard turned_bit[64][DIRECTIONS];
extern uint8_t line_shift[64][DIRECTIONS];
extern Bitboard line_attacks[DIRECTIONS][64][64];
extern uint8_t lowest_bit_of_byte[256];
void init_bitboards(void);

static inline int lowest_square(Bitboard set) {
    int skipped = (uint32_t)set == 0 ? 32 : 0;
    if ((uint16_t)(set >> skipped) == 0)
        skipped += 16;
    if ((uint8_t)(set >> skipped) == 0)
        skipped += 8;
    return skipped + lowest_bit_of_byte[(uint8_t)(set >> skipped)];
}

static inline int count_squares(Bitboard set) {
    set -= set >> 1 & 0x5555555555555555ULL;
    set = (set & 0x3333333333333333ULL) + (set >> 2 & 0x3333333333333333ULL);
    set = (set + (set >> 4)) & 0x0f0f0f0f0f0f0f0fULL;
    set += set >> 32;
    set += set >> 16;
    return (int)((set + (set >> 8)) & 0x7f);
}

/* The square that is to `side` what this one is to White. */
static inline int relative_square(int side, int square) {
    return side == WHITE ? square : square ^ 56;
}

static inline Bitboard step_forward(int side, Bitboard set) {
    return side == WHITE ? set << 8 : set >> 8;
}

static inline Bitboard step_sideways(Bitboard set) {
    return (set & ~FILE_MASK(0)) >> 1 | (set & ~FILE_MASK(7)) << 1;
}

static inline void toggle_square(Occupancy *occupancy, int square) {
    for (int direction = 0; direction < DIRECTIONS; direction++)
        occupancy->turned[direction] ^= turned_bit[square][direction];
}

static inline Bitboard slide(const Occupancy *occupancy, int square, int direction) {
    Bitboard line = occupancy->turned[direction] >> line_shift[square][direction];
    return line_attacks[direction][square][line & 63];
}

static inline Bitboard rook_attacks(const Occupancy *occupancy, int square) {
    return slide(occupancy, square, ALONG_RANK) | slide(occupancy, square, ALONG_FILE);
}

static inline Bitboard bishop_attacks(const Occupancy *occupancy, int square) {
    return slide(occupancy, square, ALONG_DIAGONAL) | slide(occupancy, square, ALONG_ANTIDIAGONAL);
}

#endif
