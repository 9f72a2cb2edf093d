/* The static evaluation: material, pawns, each piece's activity, threats and the kings' safety. */
#include "chess.h"

enum { LAZY_MARGIN = 250, FULL_PHASE = 64, MATERIAL_PER_PHASE = 100 };

/* What is learnt of one side as its pieces are scored. */
typedef struct {
    int side;
    Score score;
    Bitboard roaming;   /* where its pieces may usefully go */
    Bitboard king_zone; /* around the enemy king */
    Bitboard attacks[PIECE_TYPES], all_attacks;
    int king_attackers, king_pressure;
} Army;

/* From 0 in a corner to 6 in the centre. */
static int centrality(int square) {
    static const int from_edge[8] = {0, 1, 2, 3, 3, 2, 1, 0};
    return from_edge[FILE_OF(square)] + from_edge[RANK_OF(square)];
}

/* Records a piece's attacks, and returns how many useful squares they reach. */
static inline int note_attacks(Army *army, int piece, Bitboard attacks) {
    static const int pressure[PIECE_TYPES] = {0, 0, 3, 3, 4, 6, 0};
    army->attacks[piece] |= attacks;
    army->all_attacks |= attacks;
    if (attacks & army->king_zone) {
        army->king_attackers++;
        army->king_pressure += pressure[piece] + count_squares(attacks & army->king_zone);
    }
    return count_squares(attacks & army->roaming);
}

/* A square in the enemy's half that a pawn guards and no enemy pawn can ever attack. */
static int is_outpost(const Position *position, const Army *army, int square) {
    int side = army->side;
    return RANK_OF(relative_square(side, square)) >= 4 && (army->attacks[PAWN] & BIT(square)) &&
           !(step_sideways(squares_ahead[side][square]) & position->pieces[!side][PAWN]);
}

static void score_knights(const Position *position, Army *army) {
    int side = army->side;
    for (Bitboard left = position->pieces[side][KNIGHT]; left; left &= left - 1) {
        int square = lowest_square(left), central = centrality(square) - 3;
        int mobility = note_attacks(army, KNIGHT, knight_attacks[square]) - 4;
        award(&army->score, 6 * central + 4 * mobility, 5 * central + 4 * mobility);
        if (is_outpost(position, army, square))
            award(&army->score, 22, 12);
        if (step_forward(side, BIT(square)) & both_sides(position, PAWN))
            award(&army->score, 4, 0);
    }
}

static void score_bishops(const Position *position, Army *army) {
    int side = army->side;
    Bitboard bishops = position->pieces[side][BISHOP];
    if ((bishops & DARK_SQUARES) && (bishops & ~DARK_SQUARES))
        award(&army->score, 28, 46);

    for (; bishops; bishops &= bishops - 1) {
        int square = lowest_square(bishops), seen = relative_square(side, square);
        int mobility = note_attacks(army, BISHOP, bishop_attacks(&position->occupancy, square)) - 6;
        Bitboard colour = BIT(square) & DARK_SQUARES ? DARK_SQUARES : ~DARK_SQUARES;
        int in_the_way = count_squares(position->pieces[side][PAWN] & colour) - 3;
        award(&army->score, 2 * centrality(square) + 4 * mobility - 2 * in_the_way,
              4 * mobility - 5 * in_the_way);
        if (is_outpost(position, army, square))
            award(&army->score, 12, 6);
        /* One that has taken a rook's pawn can be shut in by the pawn beside it. */
        if (RANK_OF(seen) == 6 && (FILE_OF(seen) == 0 || FILE_OF(seen) == 7) &&
            (pawn_attacks[!side][square] & position->pieces[!side][PAWN]))
            award(&army->score, -90, -90);
    }
}

/* Whether a king that has moved without castling keeps this rook in its corner. */
static int is_boxed_in(const Position *position, int side, int square) {
    int king = relative_square(side, position->king[side]), rook = relative_square(side, square);
    return (king > E1 && rook > king && rook <= H1) || (king < D1 && rook < king);
}

static void score_rooks(const Position *position, Army *army) {
    int side = army->side;
    Bitboard rooks = position->pieces[side][ROOK], enemy_pawns = position->pieces[!side][PAWN];
    for (Bitboard left = rooks; left; left &= left - 1) {
        int square = lowest_square(left);
        Bitboard attacks = rook_attacks(&position->occupancy, square);
        Bitboard file = FILE_MASK(FILE_OF(square));
        int mobility = note_attacks(army, ROOK, attacks) - 6;
        award(&army->score, 2 * mobility, 4 * mobility);

        if (!(file & position->pieces[side][PAWN])) {
            award(&army->score, file & enemy_pawns ? 10 : 22, 8);
            if (file & army->king_zone)
                award(&army->score, 10, 0);
            if (file & attacks & rooks)
                award(&army->score, 8, 4);
        } else if (mobility < -2 && is_boxed_in(position, side, square)) {
            award(&army->score, -40, -10);
        }
        if (RANK_OF(relative_square(side, square)) == 6 &&
            ((enemy_pawns & RANK_MASK(RANK_OF(square))) ||
             RANK_OF(relative_square(side, position->king[!side])) == 7))
            award(&army->score, 18, attacks & rooks ? 44 : 28);
    }
}

static void score_queens(const Position *position, Army *army) {
    int side = army->side;
    Bitboard minors = position->pieces[side][KNIGHT] | position->pieces[side][BISHOP];
    int undeveloped = count_squares(minors & RANK_MASK(side == WHITE ? 0 : 7));
    award(&army->score, -8 * undeveloped, 0);

    for (Bitboard left = position->pieces[side][QUEEN]; left; left &= left - 1) {
        int square = lowest_square(left);
        Bitboard attacks = bishop_attacks(&position->occupancy, square) |
                           rook_attacks(&position->occupancy, square);
        int mobility = note_attacks(army, QUEEN, attacks) - 12;
        award(&army->score, mobility, 2 * mobility + 3 * centrality(square));
        if (RANK_OF(relative_square(side, square)) > 1)
            award(&army->score, -6 * undeveloped, 0);
    }
}

static void score_pieces(const Position *position, const PawnStructure *pawns, int side,
                         Army *army) {
    Bitboard around_king = king_attacks[position->king[!side]];
    *army = (Army){.side = side};
    army->roaming = ~(position->men[side] | pawns->attacks[!side]);
    army->king_zone = around_king | step_forward(!side, around_king);
    army->attacks[PAWN] = pawns->attacks[side];
    army->all_attacks = pawns->attacks[side] | king_attacks[position->king[side]];
    score_knights(position, army);
    score_bishops(position, army);
    score_rooks(position, army);
    score_queens(position, army);
}

/* Enemy men that are attacked by cheaper ones, or attacked and not defended. */
static void score_threats(const Position *position, Army *army, const Army *enemy) {
    const Bitboard *targets = position->pieces[enemy->side];
    Bitboard majors = targets[ROOK] | targets[QUEEN];
    Bitboard loose = position->men[enemy->side] & ~targets[KING] & ~enemy->all_attacks;
    if (army->attacks[PAWN] & (targets[KNIGHT] | targets[BISHOP] | majors))
        award(&army->score, 30, 24);
    if ((army->attacks[KNIGHT] | army->attacks[BISHOP]) & majors)
        award(&army->score, 22, 18);
    if (army->attacks[ROOK] & targets[QUEEN])
        award(&army->score, 18, 10);
    for (loose &= army->all_attacks; loose; loose &= loose - 1)
        award(&army->score, 8, 12);
}

/* How hard the enemy presses on this army's king. The danger grows with the square of it. */
static int king_pressure(const Position *position, const Army *army, const Army *enemy) {
    int king = position->king[army->side], pressure = enemy->king_pressure;
    Bitboard safe = ~(army->all_attacks | position->men[enemy->side]);
    Bitboard straight = rook_attacks(&position->occupancy, king) & safe;
    Bitboard diagonal = bishop_attacks(&position->occupancy, king) & safe;
    if ((straight | diagonal) & enemy->attacks[QUEEN])
        pressure += 4;
    if (straight & enemy->attacks[ROOK])
        pressure += 5;
    if (diagonal & enemy->attacks[BISHOP])
        pressure += 2;
    if (knight_attacks[king] & safe & enemy->attacks[KNIGHT])
        pressure += 4;
    return pressure;
}

static void score_king(const Position *position, Army *army, const Army *enemy) {
    static const int file_safety[8] = {14, 22, 10, -10, -6, -2, 24, 16};
    int side = army->side, king = position->king[side];
    award(&army->score, file_safety[FILE_OF(king)] - 16 * RANK_OF(relative_square(side, king)),
          8 * centrality(king));
    if (position->material[!side] > piece_values[ROOK] + piece_values[BISHOP])
        award(&army->score, king_shelter(position, side), 0);
    if (enemy->king_attackers >= 2 && position->pieces[!side][QUEEN]) {
        int pressure = king_pressure(position, army, enemy);
        award(&army->score, -MIN(400, pressure * pressure / 6), -pressure);
    }
}

/* Some endings are hard to win with an edge that would do elsewhere. */
static int discount_drawish(const Position *position, int score) {
    int leader = score > 0 ? WHITE : BLACK;
    const int *material = position->material;
    Bitboard bishops = both_sides(position, BISHOP);
    if (!position->pieces[leader][PAWN] &&
        material[leader] - material[!leader] <= piece_values[BISHOP])
        return score / 8;
    if (material[WHITE] == piece_values[BISHOP] && material[BLACK] == piece_values[BISHOP] &&
        (bishops & DARK_SQUARES) && (bishops & ~DARK_SQUARES))
        return score / 2;
    return score;
}

/* Turns the two sides' scores into one, for the side to move. */
static int blend(const Position *position, const Score *totals) {
    int phase = (position->material[WHITE] + position->material[BLACK]) / MATERIAL_PER_PHASE;
    int middle = totals[WHITE].middle - totals[BLACK].middle;
    int end = totals[WHITE].end - totals[BLACK].end;
    int score = end + (middle - end) * MIN(phase, FULL_PHASE) / FULL_PHASE;
    score =
        discount_drawish(position, score + position->material[WHITE] - position->material[BLACK]);
    return position->side == WHITE ? score : -score;
}

int evaluate(const Position *position, PawnStructure *pawn_cache, int alpha, int beta) {
    const PawnStructure *pawns = study_pawns(position, pawn_cache);
    Score totals[2];
    for (int side = WHITE; side <= BLACK; side++) {
        totals[side] = pawns->score[side];
        if (pawns->passed[side])
            score_passed_pawns(position, side, pawns->passed[side], &totals[side]);
    }
    award(&totals[position->side], 10, 4);
    int estimate = blend(position, totals);
    if (estimate + LAZY_MARGIN <= alpha || estimate - LAZY_MARGIN >= beta)
        return estimate;

    Army armies[2];
    score_pieces(position, pawns, WHITE, &armies[WHITE]);
    score_pieces(position, pawns, BLACK, &armies[BLACK]);
    for (int side = WHITE; side <= BLACK; side++) {
        score_threats(position, &armies[side], &armies[!side]);
        score_king(position, &armies[side], &armies[!side]);
        award(&totals[side], armies[side].score.middle, armies[side].score.end);
    }
    return blend(position, totals);
}
