/* The evaluation of pawns: their structure, passed pawns, and the shelter that they give a king. */
#include <stdlib.h>

#include "chess.h"

static int king_distance(int a, int b) {
    int files = abs(FILE_OF(a) - FILE_OF(b)), ranks = abs(RANK_OF(a) - RANK_OF(b));
    return MAX(files, ranks);
}

static void study_side(const Position *position, int side, PawnStructure *structure) {
    static const int centre_bonus[8] = {-2, 0, 2, 6, 6, 2, 0, -2};
    Bitboard own = position->pieces[side][PAWN], enemy = position->pieces[!side][PAWN];
    Bitboard passed = 0;
    Score score = {0, 0};

    for (Bitboard left = own; left; left &= left - 1) {
        int square = lowest_square(left), file = FILE_OF(square);
        int rank = RANK_OF(relative_square(side, square));
        Bitboard ahead = squares_ahead[side][square], flanks = step_sideways(ahead);
        Bitboard neighbours = own & step_sideways(FILE_MASK(file));
        Bitboard helpers = neighbours & ~flanks, sentries = enemy & flanks;
        int exposed = !(enemy & ahead);

        award(&score, piece_values[PAWN] + centre_bonus[file] * MIN(rank, 4),
              piece_values[PAWN] + 3 * rank);
        if (own & ahead)
            award(&score, -10, -20);
        if (!neighbours)
            award(&score, exposed ? -22 : -10, -14);
        else if (!helpers && (step_forward(side, pawn_attacks[side][square]) & enemy))
            award(&score, exposed ? -16 : -6, -10); /* backward: it cannot safely catch up */
        if (own & pawn_attacks[!side][square])
            award(&score, 3 + rank, 2 * rank);
        if (neighbours & RANK_MASK(RANK_OF(square)))
            award(&score, 2 * rank, rank);

        if (exposed && !(own & ahead)) {
            if (!sentries)
                passed |= BIT(square);
            else if (count_squares(helpers) >= count_squares(sentries))
                award(&score, 2 * rank, 5 * rank); /* it can force its way through */
        }
    }
    structure->passed[side] = passed;
    structure->attacks[side] = step_sideways(step_forward(side, own));
    structure->score[side] = score;
}

/* An unused entry is all zeros, which is right for the one structure with that key: no pawns. */
const PawnStructure *study_pawns(const Position *position, PawnStructure *cache) {
    uint64_t key = position->state.pawn_key;
    PawnStructure *structure = &cache[key % PAWN_CACHE_SIZE];
    if (structure->key != key) {
        structure->key = key;
        study_side(position, WHITE, structure);
        study_side(position, BLACK, structure);
    }
    return structure;
}

/* Whether a pawn with a clear path queens before the enemy king, its only pursuer, can catch it. */
static int wins_race(const Position *position, int side, int square, int rank) {
    int goal = relative_square(side, 56 + FILE_OF(square));
    int chase = king_distance(position->king[!side], goal) - (position->side != side);
    return position->material[!side] == 0 && MIN(5, 7 - rank) < chase;
}

void score_passed_pawns(const Position *position, int side, Bitboard passed, Score *score) {
    static const int worth[8] = {0, 8, 12, 24, 44, 76, 120, 0};
    for (Bitboard left = passed; left; left &= left - 1) {
        int square = lowest_square(left), stop = side == WHITE ? square + 8 : square - 8;
        int rank = RANK_OF(relative_square(side, square)), bonus = worth[rank];
        Bitboard behind =
            squares_ahead[!side][square] & slide(&position->occupancy, square, ALONG_FILE);

        if (position->men[!side] & BIT(stop))
            bonus -= bonus / 3;
        if (passed & step_sideways(king_attacks[square] & FILE_MASK(FILE_OF(square))))
            bonus += bonus / 2;
        if (behind & position->pieces[side][ROOK])
            bonus += 4 * rank;
        else if (behind & position->pieces[!side][ROOK])
            bonus -= 3 * rank;

        int escort = 2 * king_distance(position->king[!side], stop) -
                     king_distance(position->king[side], stop);
        award(score, bonus / 2, bonus + rank * escort);
        if (!(occupied(position) & squares_ahead[side][square]) &&
            wins_race(position, side, square, rank))
            award(score, 0, piece_values[ROOK]);
    }
}

/* Judges the three files in front of a king on this square. */
static int shelter_at(const Position *position, int side, int king) {
    Bitboard own = position->pieces[side][PAWN], enemy = position->pieces[!side][PAWN];
    int middle = MAX(1, MIN(6, FILE_OF(king))), shelter = 0;
    for (int file = middle - 1; file <= middle + 1; file++) {
        int square = king - FILE_OF(king) + file;
        Bitboard ahead = squares_ahead[side][square];
        Bitboard first = step_forward(side, BIT(square)), second = step_forward(side, first);
        if (!(own & first))
            shelter -= own & second ? 8 : own & ahead ? 16 : 26;
        if (!(enemy & ahead))
            shelter -= 8;
        else if (enemy & (second | step_forward(side, second)))
            shelter -= 10;
    }
    return shelter;
}

/* A king that may still castle gets some credit for the shelter that waits for it. */
int king_shelter(const Position *position, int side) {
    int rights = position->state.castling >> 2 * side;
    int here = shelter_at(position, side, position->king[side]), best = here;
    if (rights & KINGSIDE) {
        int there = shelter_at(position, side, relative_square(side, G1));
        best = MAX(best, there);
    }
    if (rights & QUEENSIDE) {
        int there = shelter_at(position, side, relative_square(side, C1));
        best = MAX(best, there);
    }
    return (here + best) / 2;
}
