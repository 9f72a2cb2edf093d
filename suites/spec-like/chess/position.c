/* Setting up a position, and making and taking back moves. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "chess.h"

const int piece_values[PIECE_TYPES] = {0, 100, 320, 330, 500, 950, 10000};

/* A position's key is the exclusive or of a random number for each of its features. */
static uint64_t piece_keys[2][PIECE_TYPES][64], castling_keys[16], en_passant_keys[NO_SQUARE + 1];
static uint64_t black_key;

/* The rights that end when a move starts or finishes on a square. */
static const uint8_t rights_lost[64] = {[A1] = QUEENSIDE,
                                        [E1] = KINGSIDE | QUEENSIDE,
                                        [H1] = KINGSIDE,
                                        [A1 + 56] = QUEENSIDE << 2,
                                        [E1 + 56] = (KINGSIDE | QUEENSIDE) << 2,
                                        [H1 + 56] = KINGSIDE << 2};

static void draw_keys(Random *random, uint64_t *keys, int count) {
    for (int i = 0; i < count; i++) {
        uint64_t high = random_bits(random);
        keys[i] = high << 32 | random_bits(random);
    }
}

void init_keys(Random *random) {
    for (int side = WHITE; side <= BLACK; side++)
        for (int piece = PAWN; piece <= KING; piece++)
            draw_keys(random, piece_keys[side][piece], 64);
    draw_keys(random, castling_keys, COUNT_OF(castling_keys));
    draw_keys(random, en_passant_keys, COUNT_OF(en_passant_keys));
    draw_keys(random, &black_key, 1);
}

static inline void toggle_piece(Position *position, int side, int piece, int square) {
    position->pieces[side][piece] ^= BIT(square);
    position->men[side] ^= BIT(square);
    toggle_square(&position->occupancy, square);
    position->state.key ^= piece_keys[side][piece][square];
    if (piece == PAWN)
        position->state.pawn_key ^= piece_keys[side][PAWN][square];
}

static inline void put_piece(Position *position, int side, int piece, int square) {
    toggle_piece(position, side, piece, square);
    position->board[square] = (uint8_t)piece;
    if (piece == KING)
        position->king[side] = square;
    else if (piece != PAWN)
        position->material[side] += piece_values[piece];
}

static inline void lift_piece(Position *position, int side, int piece, int square) {
    toggle_piece(position, side, piece, square);
    position->board[square] = EMPTY;
    if (piece != PAWN && piece != KING)
        position->material[side] -= piece_values[piece];
}

static uint64_t key_of_rights(const State *state) {
    return castling_keys[state->castling] ^ en_passant_keys[state->en_passant];
}

/* Reads the first three fields of Forsyth-Edwards notation: pieces, side to move and castling. */
void set_up(Position *position, const char *fen) {
    static const char letters[] = " pnbrqk", rights[] = "KQkq";
    memset(position, 0, sizeof *position);
    for (int square = 56; *fen != ' '; fen++) {
        int letter = (unsigned char)*fen;
        if (letter == '/')
            square -= 16;
        else if (isdigit(letter))
            square += letter - '0';
        else
            put_piece(position, isupper(letter) ? WHITE : BLACK,
                      (int)(strchr(letters, tolower(letter)) - letters), square++);
    }
    position->side = fen[1] == 'w' ? WHITE : BLACK;
    for (fen += 3; isalpha((unsigned char)*fen); fen++)
        position->state.castling |= 1 << (strchr(rights, *fen) - rights);
    position->state.en_passant = NO_SQUARE;
    position->state.key ^= key_of_rights(&position->state) ^ (position->side ? black_key : 0);
}

static int is_castling(Move move) {
    return MOVER(move) == KING && abs(TO(move) - FROM(move)) == 2;
}

static int rook_corner(Move castling) {
    return TO(castling) > FROM(castling) ? FROM(castling) + 3 : FROM(castling) - 4;
}

/* A pawn taken en passant stands one rank short of where its captor lands. */
static int victim_square(const State *before, Move move) {
    return MOVER(move) == PAWN && TO(move) == before->en_passant ? TO(move) ^ 8 : TO(move);
}

static void pass_turn(Position *position, int castling, int en_passant) {
    State *state = &position->state;
    state->key ^= key_of_rights(state) ^ black_key;
    state->castling = castling;
    state->en_passant = en_passant;
    state->key ^= key_of_rights(state);
    position->side ^= 1;
}

void make_move(Position *position, Move move) {
    int side = position->side, from = FROM(move), to = TO(move), piece = MOVER(move);
    int en_passant = NO_SQUARE;
    State *state = &position->state;
    position->past[position->plies++] = *state;
    state->reversible_plies++;

    if (TAKEN(move) != EMPTY) {
        lift_piece(position, !side, TAKEN(move), victim_square(state, move));
        state->reversible_plies = 0;
    }
    lift_piece(position, side, piece, from);
    put_piece(position, side, PROMOTION(move) ? PROMOTION(move) : piece, to);

    if (piece == PAWN) {
        state->reversible_plies = 0;
        if ((from ^ to) == 16 && (pawn_attacks[side][to ^ 8] & position->pieces[!side][PAWN]))
            en_passant = to ^ 8;
    } else if (is_castling(move)) {
        lift_piece(position, side, ROOK, rook_corner(move));
        put_piece(position, side, ROOK, (from + to) / 2);
    }
    pass_turn(position, state->castling & ~(rights_lost[from] | rights_lost[to]), en_passant);
}

void unmake_move(Position *position, Move move) {
    int side = position->side ^= 1, from = FROM(move), to = TO(move);
    const State *before = &position->past[--position->plies];
    lift_piece(position, side, position->board[to], to);
    put_piece(position, side, MOVER(move), from);
    if (TAKEN(move) != EMPTY) {
        put_piece(position, !side, TAKEN(move), victim_square(before, move));
    } else if (is_castling(move)) {
        lift_piece(position, side, ROOK, (from + to) / 2);
        put_piece(position, side, ROOK, rook_corner(move));
    }
    position->state = *before;
}

void make_null_move(Position *position) {
    position->past[position->plies++] = position->state;
    position->state.reversible_plies = 0;
    pass_turn(position, position->state.castling, NO_SQUARE);
}

void unmake_null_move(Position *position) {
    position->side ^= 1;
    position->state = position->past[--position->plies];
}

/* One repetition counts: whoever could do better would not have allowed it. */
int is_drawn(const Position *position) {
    const State *state = &position->state;
    for (int back = 4; back <= state->reversible_plies; back += 2)
        if (position->past[position->plies - back].key == state->key)
            return 1;
    return state->reversible_plies >= 100 ||
           (both_sides(position, PAWN) == 0 &&
            position->material[WHITE] + position->material[BLACK] < piece_values[ROOK]);
}

/* Works out afresh what the moves keep up to date, and exits if it differs. */
void check_position(const Position *position) {
    uint64_t key = key_of_rights(&position->state) ^ (position->side ? black_key : 0);
    Occupancy occupancy = {{0}};
    int material[2] = {0, 0};
    for (int square = 0; square < 64; square++) {
        int piece = position->board[square], side = position->men[BLACK] >> square & 1;
        if (piece == EMPTY)
            continue;
        if (!(position->pieces[side][piece] & BIT(square)))
            fatal("the board and the bitboards disagree on square %d", square);
        key ^= piece_keys[side][piece][square];
        toggle_square(&occupancy, square);
        if (piece != PAWN && piece != KING)
            material[side] += piece_values[piece];
    }
    if (key != position->state.key || memcmp(&occupancy, &position->occupancy, sizeof occupancy) ||
        memcmp(material, position->material, sizeof material))
        fatal("the position is not what its moves made it");
}
