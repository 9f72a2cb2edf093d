/*
 * Places a made-up circuit on an FPGA and routes it.
 *
 * Arguments: SEED SIDE REACH EFFORT TRACKS. The chip has SIDE by SIDE logic blocks and TRACKS wires
 * in a channel. REACH, in percent, says how far the circuit's connections stray. EFFORT is the
 * number of moves tried for each block at each temperature.
 */
#include <stdio.h>

#include "fpga.h"

int main(int argc, char **argv) {
    if (argc != 6)
        fatal("arguments: SEED SIDE REACH EFFORT TRACKS");
    Random random = random_from_seed(parse_argument(argv[1], "SEED", 0, MAX_SEED));
    int side = parse_argument(argv[2], "SIDE", 3, 500);
    int reach = parse_argument(argv[3], "REACH", 0, 100);
    int effort = parse_argument(argv[4], "EFFORT", 1, 1000);
    int tracks = parse_argument(argv[5], "TRACKS", 2, 100);

    Circuit *circuit = generate_circuit(side, reach, &random);
    printf("%d blocks, %d nets\n", circuit->block_count, circuit->net_count);
    uint64_t digest = place(circuit, effort, &random, DIGEST_START);

    Graph *graph = build_graph(side, tracks);
    print_digest(route(circuit, graph, digest));

    free_graph(graph);
    free_circuit(circuit);
    return 0;
}
