/* Positions, moves, and the parts of the engine. Scores are in hundredths of a pawn. */
#ifndef CHESS_H
#define CHESS_H

#include "bitboard.h"

enum { EMPTY, PAWN, KNIGHT, BISHOP, ROOK, QUEEN, KING, PIECE_TYPES };
enum { MAX_MOVES = 256, MAX_PLY = 48, MAX_GAME_PLIES = 200, MATE = 30000, WON = MATE - MAX_PLY };

/* White's castling rights. Black's are two bits higher. */
enum { KINGSIDE = 1, QUEENSIDE = 2 };

/* From the low bits up: from, to, the piece, the piece taken and the piece promoted to. */
typedef int Move;
enum { NO_MOVE = 0 };
#define MOVE(from, to, piece, taken) ((from) | (to) << 6 | (piece) << 12 | (taken) << 15)
#define PROMOTING_TO(piece) ((piece) << 18)
#define FROM(move) (63 & (move))
#define TO(move) (63 & (move) >> 6)
#define MOVER(move) (7 & (move) >> 12)
#define TAKEN(move) (7 & (move) >> 15)
#define PROMOTION(move) ((move) >> 18)
#define IS_QUIET(move) ((move) >> 15 == 0)

/* What a move does not hold enough to undo. */
typedef struct {
    uint64_t key, pawn_key;
    int castling, en_passant;
    int reversible_plies;
} State;

typedef struct {
    Bitboard pieces[2][PIECE_TYPES], men[2];
    Occupancy occupancy;
    uint8_t board[64];
    int king[2];
    int material[2]; /* without pawns */
    int side;
    State state;
    int plies;
    State past[MAX_GAME_PLIES + MAX_PLY];
} Position;

static inline Bitboard occupied(const Position *position) {
    return position->occupancy.turned[ALONG_RANK];
}

static inline Bitboard both_sides(const Position *position, int piece) {
    return position->pieces[WHITE][piece] | position->pieces[BLACK][piece];
}

/* position.c */
extern const int piece_values[PIECE_TYPES];
void init_keys(Random *random);
void set_up(Position *position, const char *fen);
void make_move(Position *position, Move move);
void unmake_move(Position *position, Move move);
void make_null_move(Position *position);
void unmake_null_move(Position *position);
int is_drawn(const Position *position);
void check_position(const Position *position);

/* moves.c: the generators return the end of the list. Their moves may leave the king in check. */
Move *generate_captures(const Position *position, Move *moves); /* and promotions */
Move *generate_quiet_moves(const Position *position, Move *moves);
int in_check(const Position *position, int side);
int is_playable(const Position *position, Move move);
int exchange_gain(const Position *position, Move move);

/* A score in the middle game and in the ending. The evaluation blends them by the material left. */
typedef struct {
    int middle, end;
} Score;

static inline void award(Score *score, int middle, int end) {
    score->middle += middle;
    score->end += end;
}

/* pawns.c: what depends on the pawns alone, which seldom change, is cached. */
typedef struct {
    uint64_t key;
    Bitboard passed[2], attacks[2];
    Score score[2];
} PawnStructure;

enum { PAWN_CACHE_SIZE = 1024 };
const PawnStructure *study_pawns(const Position *position, PawnStructure *cache);
void score_passed_pawns(const Position *position, int side, Bitboard passed, Score *score);
int king_shelter(const Position *position, int side);

/* evaluate.c: for the side to move. A score far outside the window is only an estimate. */
int evaluate(const Position *position, PawnStructure *pawn_cache, int alpha, int beta);

/* table.c: the transposition table. */
typedef enum { AT_MOST = 1, AT_LEAST = 2, EXACT = AT_MOST | AT_LEAST } Bound;

typedef struct {
    uint64_t key;
    Move move;
    int16_t score;
    uint8_t depth, bound;
} Entry;

typedef struct {
    Entry deepest, latest;
} Bucket;

typedef struct {
    Bucket *buckets;
    uint64_t mask;
} Table;

const Entry *probe(const Table *table, uint64_t key);
int stored_score(const Entry *entry, int ply);
void store(Table *table, uint64_t key, int depth, int ply, int score, Bound bound, Move move);

/* picker.c: hands out a position's moves, likeliest first, and generates them only when it must. */
typedef struct {
    Move killers[MAX_PLY][2];
    int history[2][PIECE_TYPES][64];
} Experience;

typedef enum {
    HASH_MOVE,
    FIND_CAPTURES,
    GOOD_CAPTURES,
    FIRST_KILLER,
    SECOND_KILLER,
    FIND_THE_REST,
    THE_REST
} Stage;

typedef struct {
    const Position *position;
    const Experience *experience;
    Stage stage;
    int captures_only;
    Move hash_move, killers[2];
    int next, count;
    Move moves[MAX_MOVES];
    int merits[MAX_MOVES];
} Picker;

void pick_from_all(Picker *picker, const Position *position, const Experience *experience, int ply,
                   Move hash_move);
void pick_from_captures(Picker *picker, const Position *position);
Move next_move(Picker *picker);
void remember_cutoff(Experience *experience, int side, int ply, int depth, Move move);

/* search.c */
typedef struct {
    Position position;
    Table table;
    Experience experience;
    PawnStructure pawn_cache[PAWN_CACHE_SIZE];
    Move best_move;
    int64_t nodes, table_hits;
} Engine;

/* Returns the score and sets `best_move`, which is NO_MOVE if the game is over. */
int think(Engine *engine, int depth);

#endif
