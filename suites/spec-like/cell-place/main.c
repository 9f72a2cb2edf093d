/*
 * Places a made-up standard-cell design in rows.
 *
 * Arguments: SEED CELLS ROWS FANOUT EFFORT. FANOUT is the percentage of inputs that are driven by
 * one of a few long nets, such as clocks and resets. EFFORT is the number of moves tried for each
 * cell in the whole of the annealing.
 */
#include <stdio.h>

#include "layout.h"

int main(int argc, char **argv) {
    if (argc != 6)
        fatal("arguments: SEED CELLS ROWS FANOUT EFFORT");
    Random random = random_from_seed(parse_argument(argv[1], "SEED", 0, MAX_SEED));
    int cells = parse_argument(argv[2], "CELLS", 40, 50000);
    int rows = parse_argument(argv[3], "ROWS", 2, MIN(cells / 10, MAX_ROWS));
    int fanout = parse_argument(argv[4], "FANOUT", 0, 50);
    int effort = parse_argument(argv[5], "EFFORT", 1, 10000);

    Design *design = generate_design(cells, rows, fanout, &random);
    printf("%d cells, %d nets, %d pins, %d timed paths, %d rows of length %d\n", cells,
           design->net_count, design->pin_count, design->path_count, rows, design->row_length);
    uint64_t digest = anneal(design, effort, &random, DIGEST_START);
    print_digest(compact(design, digest));
    free_design(design);
    return 0;
}
