/*
 * Makes a circuit with the locality of a real one. Blocks are numbered as the leaves of a hierarchy
 * of modules, and each larger module is less likely to hold the source of a block's input.
 */
#include <stdlib.h>

#include "fpga.h"

enum { SMALLEST_MODULE = 8, CONTROL_SIGNALS = 4, FILL_PERCENT = 88 };

/* While the circuit is made, a net goes by the number of the block that drives it. */
static void connect(Block *blocks, int driver, int reader) {
    Block *block = &blocks[reader];
    if (driver == reader)
        return;
    for (int i = 0; i < block->net_count; i++)
        if (block->nets[i] == driver)
            return;
    block->nets[block->net_count++] = driver;
}

/* `reach` is the chance, in percent, that a connection leaves each module in turn. */
static int choose_driver(int reader, int logic_count, int reach, Random *random) {
    int module = SMALLEST_MODULE;
    while (module < logic_count && random_below(random, 100) < reach)
        module *= 2;
    int first = reader & -module;
    return first + random_below(random, MIN(module, logic_count - first));
}

static void connect_blocks(Circuit *circuit, int logic_count, int reach, Random *random) {
    for (int reader = 0; reader < logic_count; reader++) {
        for (int inputs = 2 + random_below(random, 2); inputs > 0; inputs--)
            connect(circuit->blocks, choose_driver(reader, logic_count, reach, random), reader);
        /* Enables and resets make a few nets with many terminals. */
        if (random_below(random, 6) == 0) {
            int region = reader * CONTROL_SIGNALS / logic_count;
            connect(circuit->blocks, region * logic_count / CONTROL_SIGNALS, reader);
        }
    }

    for (int pad = logic_count; pad < circuit->block_count; pad++) {
        int partner = random_below(random, logic_count);
        circuit->blocks[pad].is_pad = true;
        if (pad % 2 == 0 && circuit->blocks[partner].net_count < BLOCK_INPUTS)
            connect(circuit->blocks, pad, partner);
        else
            connect(circuit->blocks, partner, pad);
    }
}

/* Makes a net for each output that something reads, and renumbers the blocks' lists to match. */
static void collect_nets(Circuit *circuit) {
    int *readers = checked_calloc(circuit->block_count, sizeof *readers);
    int *net_of = checked_malloc(circuit->block_count * sizeof *net_of);
    for (int b = 0; b < circuit->block_count; b++)
        for (int i = 0; i < circuit->blocks[b].net_count; i++)
            readers[circuit->blocks[b].nets[i]]++;

    circuit->nets = checked_malloc(circuit->block_count * sizeof *circuit->nets);
    for (int b = 0; b < circuit->block_count; b++) {
        if (readers[b] == 0)
            continue;
        net_of[b] = circuit->net_count++;
        Net *net = &circuit->nets[net_of[b]];
        net->terminals = checked_malloc((readers[b] + 1) * sizeof *net->terminals);
        net->terminals[0] = b;
        net->terminal_count = 1;
    }

    for (int b = 0; b < circuit->block_count; b++) {
        Block *block = &circuit->blocks[b];
        for (int i = 0; i < block->net_count; i++) {
            block->nets[i] = net_of[block->nets[i]];
            Net *net = &circuit->nets[block->nets[i]];
            net->terminals[net->terminal_count++] = b;
        }
        if (readers[b] != 0)
            block->nets[block->net_count++] = net_of[b];
    }
    free(readers);
    free(net_of);
}

Circuit *generate_circuit(int side, int reach, Random *random) {
    int logic_count = side * side * FILL_PERCENT / 100;
    Circuit *circuit = checked_calloc(1, sizeof *circuit);
    circuit->side = side;
    circuit->block_count = logic_count + 2 * side;
    circuit->blocks = checked_calloc(circuit->block_count, sizeof *circuit->blocks);
    connect_blocks(circuit, logic_count, reach, random);
    collect_nets(circuit);
    return circuit;
}

void free_circuit(Circuit *circuit) {
    for (int n = 0; n < circuit->net_count; n++)
        free(circuit->nets[n].terminals);
    free(circuit->nets);
    free(circuit->blocks);
    free(circuit);
}

Box net_bounds(const Circuit *circuit, const Net *net) {
    const Block *driver = &circuit->blocks[net->terminals[0]];
    Box box = {driver->x, driver->x, driver->y, driver->y};
    for (int i = 1; i < net->terminal_count; i++) {
        const Block *block = &circuit->blocks[net->terminals[i]];
        if (block->x < box.left)
            box.left = block->x;
        else if (block->x > box.right)
            box.right = block->x;
        if (block->y < box.bottom)
            box.bottom = block->y;
        else if (block->y > box.top)
            box.top = block->y;
    }
    return box;
}
