/*
 * Plays a few moves of chess against itself from some well-known kinds of position.
 *
 * Arguments: SEED, then POSITION PLIES DEPTH for each game. The seed chooses the hash keys and a
 * safe, quiet move for each side. The engine then plays PLIES moves, searching each to DEPTH.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chess.h"

enum { RANDOM_PLIES = 2, MAX_DEPTH = 20, MAX_TABLE_BITS = 20 };

static const char *find_position(const char *name) {
    static const struct {
        const char *name, *fen;
    } positions[] = {
        {"start", "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq"},
        {"spanish", "r1bq1rk1/2p1bppp/p1np1n2/1p2p3/4P3/1BP2N1P/PP1P1PP1/RNBQR1K1 b -"},
        {"sicilian", "2rq1rk1/pp1bppb1/3p1np1/4n2p/3NP2P/1BN1BP2/PPPQ2P1/2KR3R w -"},
        {"french", "r1b1kb1r/pp1n1ppp/1qn1p3/2ppP3/3P1P2/2N1BN2/PPP3PP/R2QKB1R w KQkq"},
        {"gambit", "r1bq1rk1/pp2bppp/2n1pn2/8/3P4/2NB1N2/PP3PPP/R1BQR1K1 w -"},
        {"minors", "8/1p2kpp1/p1n1p2p/3p4/P2P1P2/1P1BK1P1/7P/8 w -"},
        {"rooks", "8/5pk1/6p1/R6p/P6P/6P1/r4PK1/8 w -"}};
    for (int i = 0; i < COUNT_OF(positions); i++)
        if (strcmp(name, positions[i].name) == 0)
            return positions[i].fen;
    fatal("POSITION must be start, spanish, sicilian, french, gambit, minors or rooks, not '%s'",
          name);
    return NULL;
}

static void play(Position *position, Move move) {
    int from = FROM(move), to = TO(move);
    printf(" %c%d%c%d", 'a' + FILE_OF(from), 1 + RANK_OF(from), 'a' + FILE_OF(to), 1 + RANK_OF(to));
    if (PROMOTION(move) != EMPTY)
        putchar("nbrq"[PROMOTION(move) - KNIGHT]);
    make_move(position, move);
    check_position(position);
    if (in_check(position, !position->side))
        fatal("that move leaves the king in check");
}

/* Returns NO_MOVE if every quiet move gives the piece away or is illegal. */
static Move random_safe_move(Position *position, Random *random) {
    Move moves[MAX_MOVES];
    for (int count = (int)(generate_quiet_moves(position, moves) - moves); count > 0; count--) {
        int choice = random_below(random, count);
        Move move = moves[choice];
        moves[choice] = moves[count - 1];
        make_move(position, move);
        int legal = !in_check(position, !position->side);
        unmake_move(position, move);
        if (legal && exchange_gain(position, move) == 0)
            return move;
    }
    return NO_MOVE;
}

static uint64_t play_game(const char *name, int plies, int depth, Random *random, uint64_t digest) {
    Engine *engine = checked_calloc(1, sizeof(Engine));
    Position *position = &engine->position;
    size_t buckets = (size_t)1 << MIN(MAX_TABLE_BITS, 2 * depth + 4);
    engine->table.buckets = checked_calloc(buckets, sizeof(Bucket));
    engine->table.mask = buckets - 1;

    set_up(position, find_position(name));
    printf("%s:", name);
    for (int ply = 0; ply < RANDOM_PLIES; ply++) {
        Move move = random_safe_move(position, random);
        if (move != NO_MOVE)
            play(position, move);
    }

    printf(", then");
    for (int ply = 0; ply < plies; ply++) {
        int score = think(engine, depth);
        if (engine->best_move == NO_MOVE)
            break;
        play(position, engine->best_move);
        printf(" (%+d)", score);
        digest = digest_word(digest_word(digest, position->state.key), (uint64_t)score);
    }
    printf("; %lld nodes, %lld found in the table\n", (long long)engine->nodes,
           (long long)engine->table_hits);
    digest = digest_word(digest_word(digest, engine->nodes), engine->table_hits);

    free(engine->table.buckets);
    free(engine);
    return digest;
}

int main(int argc, char **argv) {
    if (argc < 5 || (argc - 2) % 3 != 0)
        fatal("arguments: SEED POSITION PLIES DEPTH [POSITION PLIES DEPTH]...");
    Random random = random_from_seed(parse_argument(argv[1], "SEED", 0, MAX_SEED));
    init_bitboards();
    init_keys(&random);

    uint64_t digest = DIGEST_START;
    for (int i = 2; i < argc; i += 3) {
        int plies = parse_argument(argv[i + 1], "PLIES", 1, MAX_GAME_PLIES - RANDOM_PLIES);
        int depth = parse_argument(argv[i + 2], "DEPTH", 1, MAX_DEPTH);
        digest = play_game(argv[i], plies, depth, &random, digest);
    }
    print_digest(digest);
    return 0;
}
