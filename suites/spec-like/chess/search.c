/* Principal-variation search with iterative deepening, null moves, reductions and quiescence. */
#include "chess.h"

enum { ASPIRATION = 35, FUTILITY_PER_PLY = 150, CAPTURE_MARGIN = 150, EARLY_MOVES = 4 };

/* Makes the move, unless it would leave the king in check. */
static int try_move(Position *position, Move move) {
    make_move(position, move);
    if (!in_check(position, !position->side))
        return 1;
    unmake_move(position, move);
    return 0;
}

/* Plays out the captures, so that only calm positions are judged by the evaluation. */
static int quiesce(Engine *engine, int ply, int alpha, int beta) {
    Position *position = &engine->position;
    engine->nodes++;
    int standing = evaluate(position, engine->pawn_cache, alpha, beta);
    if (standing >= beta || ply >= MAX_PLY - 1)
        return standing;
    alpha = MAX(alpha, standing);

    Picker picker;
    pick_from_captures(&picker, position);
    for (Move move; (move = next_move(&picker)) != NO_MOVE;) {
        if (!PROMOTION(move) && standing + piece_values[TAKEN(move)] + CAPTURE_MARGIN <= alpha)
            continue;
        if (!try_move(position, move))
            continue;
        int score = -quiesce(engine, ply + 1, -beta, -alpha);
        unmake_move(position, move);
        if (score >= beta)
            return score;
        alpha = MAX(alpha, score);
    }
    return alpha;
}

static int search(Engine *engine, int depth, int ply, int alpha, int beta, int checked);

/* If passing is good enough, so is some move. That fails in pawn endings, where moving can hurt. */
static int holds_after_passing(Engine *engine, int depth, int ply, int beta) {
    Position *position = &engine->position;
    if (position->material[position->side] == 0 || beta >= WON)
        return 0;
    make_null_move(position);
    int score = -search(engine, depth - (depth > 6 ? 4 : 3), ply + 1, -beta, 1 - beta, 0);
    unmake_null_move(position);
    return score >= beta;
}

static int settles(const Entry *entry, int score, int alpha, int beta) {
    return ((entry->bound & AT_LEAST) && score >= beta) ||
           ((entry->bound & AT_MOST) && score <= alpha);
}

/* A move after the first is expected to be worse, and a narrow window proves that cheaply. */
static int search_later_move(Engine *engine, int depth, int reduction, int ply, int alpha, int beta,
                             int checks) {
    int score = -search(engine, depth - reduction, ply, -alpha - 1, -alpha, checks);
    if (score > alpha && reduction > 0)
        score = -search(engine, depth, ply, -alpha - 1, -alpha, checks);
    if (score > alpha && score < beta)
        score = -search(engine, depth, ply, -beta, -alpha, checks);
    return score;
}

static int search_moves(Engine *engine, int depth, int ply, int alpha, int beta, int checked,
                        Move hash_move, int hopeless) {
    Position *position = &engine->position;
    Move best = NO_MOVE;
    int legal_moves = 0;
    Picker picker;
    pick_from_all(&picker, position, &engine->experience, ply, hash_move);

    for (Move move; alpha < beta && (move = next_move(&picker)) != NO_MOVE;) {
        if (!try_move(position, move))
            continue;
        int checks = in_check(position, position->side);
        int dull = IS_QUIET(move) && !checks && !checked;
        int left = checks ? depth : depth - 1, score = alpha;
        if (legal_moves++ == 0) {
            score = -search(engine, left, ply + 1, -beta, -alpha, checks);
        } else if (!(dull && hopeless)) {
            int reduction = dull && depth >= 3 && legal_moves > EARLY_MOVES;
            score = search_later_move(engine, left, reduction, ply + 1, alpha, beta, checks);
        }
        unmake_move(position, move);
        if (score > alpha) {
            alpha = score;
            best = move;
        }
    }

    if (legal_moves == 0)
        return checked ? ply - MATE : 0;
    if (alpha >= beta && IS_QUIET(best))
        remember_cutoff(&engine->experience, position->side, ply, depth, best);
    if (ply == 0 && best != NO_MOVE)
        engine->best_move = best;
    Bound bound = alpha >= beta ? AT_LEAST : best != NO_MOVE ? EXACT : AT_MOST;
    store(&engine->table, position->state.key, depth, ply, alpha, bound, best);
    return alpha;
}

static int search(Engine *engine, int depth, int ply, int alpha, int beta, int checked) {
    Position *position = &engine->position;
    if (ply > 0 && is_drawn(position))
        return 0;
    if (depth <= 0 || ply >= MAX_PLY - 1)
        return quiesce(engine, ply, alpha, beta);
    engine->nodes++;

    int narrow = beta - alpha == 1;
    Move hash_move = NO_MOVE;
    const Entry *entry = probe(&engine->table, position->state.key);
    if (entry != NULL) {
        int score = stored_score(entry, ply);
        engine->table_hits++;
        if (narrow && entry->depth >= depth && settles(entry, score, alpha, beta))
            return score;
        hash_move = entry->move;
    }

    int hopeless = 0;
    if (narrow && !checked) {
        int margin = FUTILITY_PER_PLY * depth;
        int standing = evaluate(position, engine->pawn_cache, alpha - margin, beta);
        if (standing >= beta && depth >= 2 && holds_after_passing(engine, depth, ply, beta))
            return beta;
        hopeless = depth <= 2 && standing + margin <= alpha;
    }
    return search_moves(engine, depth, ply, alpha, beta, checked, hash_move, hopeless);
}

/* Each pass orders the moves for the next, and its score centres the next one's window. */
int think(Engine *engine, int depth) {
    int checked = in_check(&engine->position, engine->position.side);
    engine->best_move = NO_MOVE;
    int score = search(engine, 1, 0, -MATE - 1, MATE + 1, checked);
    for (int pass = 2; pass <= depth && engine->best_move != NO_MOVE; pass++) {
        int alpha = score - ASPIRATION, beta = score + ASPIRATION;
        score = search(engine, pass, 0, alpha, beta, checked);
        if (score <= alpha || score >= beta)
            score = search(engine, pass, 0, -MATE - 1, MATE + 1, checked);
    }
    return score;
}
