/* Which moves a position has, what attacks a square, and who wins an exchange there. */
#include "chess.h"

static inline Bitboard piece_attacks(const Position *position, int piece, int square) {
    const Occupancy *occupancy = &position->occupancy;
    switch (piece) {
    case KNIGHT: return knight_attacks[square];
    case BISHOP: return bishop_attacks(occupancy, square);
    case ROOK: return rook_attacks(occupancy, square);
    case QUEEN: return bishop_attacks(occupancy, square) | rook_attacks(occupancy, square);
    default: return king_attacks[square];
    }
}

static int is_attacked(const Position *position, int square, int by) {
    const Bitboard *pieces = position->pieces[by];
    return (pawn_attacks[!by][square] & pieces[PAWN]) ||
           (knight_attacks[square] & pieces[KNIGHT]) ||
           (bishop_attacks(&position->occupancy, square) & (pieces[BISHOP] | pieces[QUEEN])) ||
           (rook_attacks(&position->occupancy, square) & (pieces[ROOK] | pieces[QUEEN])) ||
           (king_attacks[square] & pieces[KING]);
}

int in_check(const Position *position, int side) {
    return is_attacked(position, position->king[side], !side);
}

static Move *add_piece_moves(const Position *position, Bitboard targets, Move *moves) {
    for (int piece = KNIGHT; piece <= KING; piece++)
        for (Bitboard left = position->pieces[position->side][piece]; left; left &= left - 1) {
            int from = lowest_square(left);
            for (Bitboard set = piece_attacks(position, piece, from) & targets; set;
                 set &= set - 1) {
                int to = lowest_square(set);
                *moves++ = MOVE(from, to, piece, position->board[to]);
            }
        }
    return moves;
}

/* Adds the pawn moves that reach `targets` by going `step` squares. */
static Move *add_pawn_moves(const Position *position, Bitboard targets, int step, Move *moves) {
    for (; targets; targets &= targets - 1) {
        int to = lowest_square(targets);
        Move move = MOVE(to - step, to, PAWN, position->board[to]);
        if (RANK_OF(to) == 0 || RANK_OF(to) == 7)
            for (int piece = QUEEN; piece >= KNIGHT; piece--)
                *moves++ = move | PROMOTING_TO(piece);
        else
            *moves++ = move;
    }
    return moves;
}

Move *generate_captures(const Position *position, Move *moves) {
    int side = position->side, forward = side == WHITE ? 8 : -8;
    Bitboard pawns = position->pieces[side][PAWN], enemies = position->men[!side];
    Bitboard ahead = step_forward(side, pawns);
    Bitboard promotions = ahead & ~occupied(position) & (RANK_MASK(0) | RANK_MASK(7));
    moves = add_pawn_moves(position, (ahead & ~FILE_MASK(0)) >> 1 & enemies, forward - 1, moves);
    moves = add_pawn_moves(position, (ahead & ~FILE_MASK(7)) << 1 & enemies, forward + 1, moves);
    moves = add_pawn_moves(position, promotions, forward, moves);

    int passed = position->state.en_passant;
    if (passed != NO_SQUARE)
        for (Bitboard set = pawn_attacks[!side][passed] & pawns; set; set &= set - 1)
            *moves++ = MOVE(lowest_square(set), passed, PAWN, PAWN);
    return add_piece_moves(position, enemies, moves);
}

static int can_castle(const Position *position, int wing) {
    int side = position->side, king = position->king[side];
    Bitboard between = wing == KINGSIDE ? BIT(F1) | BIT(G1) : BIT(B1) | BIT(C1) | BIT(D1);
    return (position->state.castling >> 2 * side & wing) &&
           !(occupied(position) & between << 56 * side) && !is_attacked(position, king, !side) &&
           !is_attacked(position, wing == KINGSIDE ? king + 1 : king - 1, !side);
}

Move *generate_quiet_moves(const Position *position, Move *moves) {
    int side = position->side, forward = side == WHITE ? 8 : -8, king = position->king[side];
    if (can_castle(position, KINGSIDE))
        *moves++ = MOVE(king, king + 2, KING, EMPTY);
    if (can_castle(position, QUEENSIDE))
        *moves++ = MOVE(king, king - 2, KING, EMPTY);

    Bitboard empty = ~occupied(position);
    Bitboard single = step_forward(side, position->pieces[side][PAWN]) & empty;
    Bitboard twice = step_forward(side, single) & empty & RANK_MASK(side == WHITE ? 3 : 4);
    moves = add_piece_moves(position, empty, moves);
    moves = add_pawn_moves(position, twice, 2 * forward, moves);
    return add_pawn_moves(position, single & ~(RANK_MASK(0) | RANK_MASK(7)), forward, moves);
}

/* Whether the generators would give this move, which the same side made in another position. */
int is_playable(const Position *position, Move move) {
    int side = position->side, from = FROM(move), to = TO(move), piece = MOVER(move);
    if (!(position->pieces[side][piece] & BIT(from)) || (position->men[side] & BIT(to)))
        return 0;
    if (piece == PAWN && to == position->state.en_passant)
        return TAKEN(move) == PAWN;
    if (position->board[to] != TAKEN(move))
        return 0;
    if (piece == PAWN)
        return (from ^ to) != 16 || position->board[to ^ 8] == EMPTY;
    if (piece == KING && !(king_attacks[from] & BIT(to)))
        return can_castle(position, to > from ? KINGSIDE : QUEENSIDE);
    return (piece_attacks(position, piece, from) & BIT(to)) != 0;
}

static Bitboard sliders_onto(const Position *position, const Occupancy *occupancy, int square) {
    Bitboard queens = both_sides(position, QUEEN);
    return (bishop_attacks(occupancy, square) & (both_sides(position, BISHOP) | queens)) |
           (rook_attacks(occupancy, square) & (both_sides(position, ROOK) | queens));
}

/* The material that a move wins if both sides go on taking there, cheapest first, while it pays. */
int exchange_gain(const Position *position, Move move) {
    int square = TO(move), from = FROM(move), piece = MOVER(move), side = position->side;
    Occupancy occupancy = position->occupancy;
    Bitboard attackers = (pawn_attacks[WHITE][square] & position->pieces[BLACK][PAWN]) |
                         (pawn_attacks[BLACK][square] & position->pieces[WHITE][PAWN]) |
                         (knight_attacks[square] & both_sides(position, KNIGHT)) |
                         (king_attacks[square] & both_sides(position, KING));
    int gains[32], turn = 0;
    gains[0] = piece_values[TAKEN(move)];
    for (;;) {
        toggle_square(&occupancy, from);
        attackers |= sliders_onto(position, &occupancy, square);
        attackers &= occupancy.turned[ALONG_RANK];
        side = !side;
        if (!(attackers & position->men[side]))
            break;
        gains[turn + 1] = piece_values[piece] - gains[turn];
        turn++;
        piece = PAWN;
        while (!(attackers & position->pieces[side][piece]))
            piece++;
        from = lowest_square(attackers & position->pieces[side][piece]);
    }
    for (; turn > 0; turn--)
        gains[turn - 1] = MIN(gains[turn - 1], -gains[turn]);
    return gains[0];
}
