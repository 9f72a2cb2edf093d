/* Move ordering: the table's move, sound captures, killers, then the rest by their history. */
#include "chess.h"

/* Captures that lose material rank below every quiet move. */
enum { LOSING = -1, HISTORY_LIMIT = 1 << 24 };

void pick_from_all(Picker *picker, const Position *position, const Experience *experience, int ply,
                   Move hash_move) {
    picker->position = position;
    picker->experience = experience;
    picker->stage = HASH_MOVE;
    picker->captures_only = 0;
    picker->hash_move = hash_move;
    picker->killers[0] = experience->killers[ply][0];
    picker->killers[1] = experience->killers[ply][1];
}

void pick_from_captures(Picker *picker, const Position *position) {
    picker->position = position;
    picker->stage = FIND_CAPTURES;
    picker->captures_only = 1;
    picker->hash_move = NO_MOVE;
}

/* The most valuable victim comes first, and then the least valuable attacker. */
static int capture_merit(const Position *position, Move move) {
    int victim = piece_values[TAKEN(move)];
    if (PROMOTION(move) != EMPTY && PROMOTION(move) != QUEEN)
        return LOSING;
    if (victim < piece_values[MOVER(move)] && exchange_gain(position, move) < 0)
        return LOSING;
    return victim + piece_values[PROMOTION(move)] - MOVER(move);
}

static void find_captures(Picker *picker) {
    picker->next = 0;
    picker->count = (int)(generate_captures(picker->position, picker->moves) - picker->moves);
    for (int i = 0; i < picker->count; i++)
        picker->merits[i] = capture_merit(picker->position, picker->moves[i]);
}

static void find_quiet_moves(Picker *picker) {
    const Position *position = picker->position;
    int first = picker->count;
    picker->count = (int)(generate_quiet_moves(position, picker->moves + first) - picker->moves);
    for (int i = first; i < picker->count; i++) {
        Move move = picker->moves[i];
        picker->merits[i] = picker->experience->history[position->side][MOVER(move)][TO(move)];
    }
}

/* Takes out the best move left, unless its merit is below `least`. A cutoff saves sorting the rest.
 */
static Move take_best(Picker *picker, int least) {
    int best = -1, first = picker->next;
    for (int i = first; i < picker->count; i++)
        if (picker->merits[i] >= least) {
            least = picker->merits[i] + 1;
            best = i;
        }
    if (best < 0)
        return NO_MOVE;
    Move move = picker->moves[best];
    picker->moves[best] = picker->moves[first];
    picker->merits[best] = picker->merits[first];
    picker->next++;
    return move;
}

Move next_move(Picker *picker) {
    for (;;) {
        Move move;
        switch (picker->stage) {
        case HASH_MOVE:
            picker->stage++;
            if (picker->hash_move != NO_MOVE && is_playable(picker->position, picker->hash_move))
                return picker->hash_move;
            break;
        case FIND_CAPTURES:
            picker->stage++;
            find_captures(picker);
            break;
        case GOOD_CAPTURES:
            move = take_best(picker, 0);
            if (move == NO_MOVE && !picker->captures_only)
                picker->stage++;
            else if (move == NO_MOVE || move != picker->hash_move)
                return move;
            break;
        case FIRST_KILLER:
        case SECOND_KILLER:
            move = picker->killers[picker->stage++ - FIRST_KILLER];
            if (move != NO_MOVE && move != picker->hash_move && is_playable(picker->position, move))
                return move;
            break;
        case FIND_THE_REST:
            picker->stage++;
            find_quiet_moves(picker);
            break;
        case THE_REST:
            move = take_best(picker, LOSING);
            if (move == NO_MOVE || (move != picker->hash_move && move != picker->killers[0] &&
                                    move != picker->killers[1]))
                return move;
            break;
        }
    }
}

void remember_cutoff(Experience *experience, int side, int ply, int depth, Move move) {
    Move *killers = experience->killers[ply];
    if (killers[0] != move) {
        killers[1] = killers[0];
        killers[0] = move;
    }
    int *history = &experience->history[side][MOVER(move)][TO(move)];
    *history = MIN(HISTORY_LIMIT, *history + depth * depth);
}
