/*
 * Placement by simulated annealing. A move swaps the contents of two sites; the cost is the wire
 * that the nets are expected to need, judged from their bounding boxes.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "fpga.h"

/* Annealing works best when about this share of the moves is accepted. */
#define BEST_ACCEPTANCE 0.44f
/* It ends when the temperature is below this share of an average net's cost. */
#define FROZEN 0.01f

typedef struct {
    Box box;
    float weight; /* wire needed for each unit of half-perimeter */
    float cost;
} NetState;

/* What a net would become if the move under trial were kept. */
typedef struct {
    int net;
    Box box;
    float cost;
} Change;

typedef struct {
    Circuit *circuit;
    Random *random;
    int **occupant; /* [x][y]: a block, or NONE */
    NetState *nets;
    float *demand; /* [i]: the price of crossing columns (or rows) 0 to i - 1 */
    float cost, temperature, range;
} Placer;

/* e to the power -x, for x >= 0: a short series at x / 16, squared four times. */
static float decay(float x) {
    if (x > 20.0f)
        return 0.0f;
    float t = x * 0.0625f;
    float y = 1.0f / (1.0f + t * (1.0f + t * (0.5f + t * (1.0f / 6 + t * (1.0f / 24)))));
    for (int i = 0; i < 4; i++)
        y *= y;
    return y;
}

static float box_cost(const Placer *placer, const Box *box, float weight) {
    float across = placer->demand[box->right + 1] - placer->demand[box->left];
    float up = placer->demand[box->top + 1] - placer->demand[box->bottom];
    return weight * (across + up);
}

/* Works the cost out afresh, which also clears the rounding errors of many small updates. */
static void recompute_cost(Placer *placer) {
    const Circuit *circuit = placer->circuit;
    placer->cost = 0.0f;
    for (int n = 0; n < circuit->net_count; n++) {
        NetState *state = &placer->nets[n];
        state->box = net_bounds(circuit, &circuit->nets[n]);
        state->cost = box_cost(placer, &state->box, state->weight);
        placer->cost += state->cost;
    }
}

/* Pad sites are numbered anticlockwise round the edge. */
static void pad_site(int side, int index, int *x, int *y) {
    int along = index % side + 1;
    switch (index / side) {
    case 0: *x = along, *y = 0; break;
    case 1: *x = side + 1, *y = along; break;
    case 2: *x = side + 1 - along, *y = side + 1; break;
    default: *x = 0, *y = side + 1 - along;
    }
}

static int pad_index(int side, int x, int y) {
    if (y == 0)
        return x - 1;
    if (x == side + 1)
        return side + y - 1;
    return y == side + 1 ? 3 * side - x : 4 * side - y;
}

static int coordinate_near(Placer *placer, int centre, int range) {
    int low = MAX(1, centre - range), high = MIN(placer->circuit->side, centre + range);
    return low + random_below(placer->random, high - low + 1);
}

/* Chooses another site, of the block's own kind, within the current range. */
static void choose_site(Placer *placer, const Block *block, int *x, int *y) {
    int side = placer->circuit->side, range = (int)placer->range;
    do {
        if (block->is_pad) {
            int step = random_below(placer->random, 4 * range + 1) - 2 * range;
            int index = pad_index(side, block->x, block->y) + step + 4 * side;
            pad_site(side, index % (4 * side), x, y);
        } else {
            *x = coordinate_near(placer, block->x, range);
            *y = coordinate_near(placer, block->y, range);
        }
    } while (*x == block->x && *y == block->y);
}

static bool is_on_net(const Block *block, int net) {
    for (int i = 0; i < block->net_count; i++)
        if (block->nets[i] == net)
            return true;
    return false;
}

/* Follows a terminal along one axis. Fails if it leaves an edge inwards: the box may shrink. */
static bool stretch(int *low, int *high, int from, int to) {
    if (to < from) {
        if (from == *high)
            return false;
        if (to < *low)
            *low = to;
    } else if (to > from) {
        if (from == *low)
            return false;
        if (to > *high)
            *high = to;
    }
    return true;
}

/*
 * Lists the changes to the nets of a block that has just left (x, y), and returns their number. A
 * net that also reaches the block it swapped with keeps its shape.
 */
static int list_changes(const Placer *placer, const Block *block, int x, int y,
                        const Block *partner, Change *changes) {
    int count = 0;
    for (int i = 0; i < block->net_count; i++) {
        int net = block->nets[i];
        if (partner != NULL && is_on_net(partner, net))
            continue;
        Change *change = &changes[count++];
        Box *box = &change->box;
        change->net = net;
        *box = placer->nets[net].box;
        if (!stretch(&box->left, &box->right, x, block->x) ||
            !stretch(&box->bottom, &box->top, y, block->y))
            *box = net_bounds(placer->circuit, &placer->circuit->nets[net]);
        change->cost = box_cost(placer, box, placer->nets[net].weight);
    }
    return count;
}

static void move_block(Block *block, int x, int y) {
    if (block != NULL) {
        block->x = x;
        block->y = y;
    }
}

static bool is_acceptable(Placer *placer, float delta) {
    if (delta <= 0.0f)
        return true;
    return placer->temperature > 0.0f &&
           random_real(placer->random) < decay(delta / placer->temperature);
}

static bool try_swap(Placer *placer) {
    Circuit *circuit = placer->circuit;
    int chosen = random_below(placer->random, circuit->block_count);
    Block *block = &circuit->blocks[chosen];
    int from_x = block->x, from_y = block->y, to_x, to_y;
    choose_site(placer, block, &to_x, &to_y);
    int displaced = placer->occupant[to_x][to_y];
    Block *partner = displaced == NONE ? NULL : &circuit->blocks[displaced];

    move_block(block, to_x, to_y);
    move_block(partner, from_x, from_y);
    Change changes[2 * BLOCK_PINS];
    int count = list_changes(placer, block, from_x, from_y, partner, changes);
    if (partner != NULL)
        count += list_changes(placer, partner, to_x, to_y, block, changes + count);

    float delta = 0.0f;
    for (int i = 0; i < count; i++)
        delta += changes[i].cost - placer->nets[changes[i].net].cost;

    if (!is_acceptable(placer, delta)) {
        move_block(block, from_x, from_y);
        move_block(partner, to_x, to_y);
        return false;
    }
    for (int i = 0; i < count; i++) {
        placer->nets[changes[i].net].box = changes[i].box;
        placer->nets[changes[i].net].cost = changes[i].cost;
    }
    placer->occupant[to_x][to_y] = chosen;
    placer->occupant[from_x][from_y] = displaced;
    placer->cost += delta;
    return true;
}

/* Tries some moves at the current temperature, and returns the share that was accepted. */
static float run_moves(Placer *placer, int moves) {
    int accepted = 0;
    for (int i = 0; i < moves; i++)
        if (try_swap(placer))
            accepted++;
    return (float)accepted / moves;
}

/* Cools slowly where the placement takes shape, and keeps moves short enough to succeed. */
static void cool(Placer *placer, float acceptance) {
    if (acceptance > 0.8f)
        placer->temperature *= 0.5f;
    else if (acceptance > 0.15f)
        placer->temperature *= 0.85f;
    else
        placer->temperature *= 0.6f;

    float range = placer->range * (1.0f - BEST_ACCEPTANCE + acceptance);
    placer->range = MAX(1.0f, MIN(range, (float)placer->circuit->side));
}

static void scatter_blocks(Placer *placer) {
    Circuit *circuit = placer->circuit;
    for (int b = 0; b < circuit->block_count; b++) {
        Block *block = &circuit->blocks[b];
        do {
            if (block->is_pad) {
                pad_site(circuit->side, random_below(placer->random, 4 * circuit->side), &block->x,
                         &block->y);
            } else {
                block->x = 1 + random_below(placer->random, circuit->side);
                block->y = 1 + random_below(placer->random, circuit->side);
            }
        } while (placer->occupant[block->x][block->y] != NONE);
        placer->occupant[block->x][block->y] = b;
    }
}

static void open_placer(Placer *placer) {
    const Circuit *circuit = placer->circuit;
    int width = circuit->side + 2;
    placer->occupant = checked_malloc(width * sizeof *placer->occupant);
    for (int x = 0; x < width; x++) {
        placer->occupant[x] = checked_malloc(width * sizeof **placer->occupant);
        for (int y = 0; y < width; y++)
            placer->occupant[x][y] = NONE;
    }

    /* The middle of the chip is the most crowded, so wire there costs up to a quarter more. */
    placer->demand = checked_calloc(width + 1, sizeof *placer->demand);
    for (int i = 0; i < width; i++) {
        float along = (i + 0.5f) / width;
        placer->demand[i + 1] = placer->demand[i] + 1.0f + along * (1.0f - along);
    }

    /* Beyond three terminals, a tree outgrows its box roughly as the root of their number. */
    placer->nets = checked_malloc(circuit->net_count * sizeof *placer->nets);
    for (int n = 0; n < circuit->net_count; n++) {
        int terminals = circuit->nets[n].terminal_count;
        placer->nets[n].weight = terminals <= 3 ? 1.0f : (float)(0.41 + 0.34 * sqrt(terminals));
    }
}

static void close_placer(Placer *placer) {
    for (int x = 0; x < placer->circuit->side + 2; x++)
        free(placer->occupant[x]);
    free(placer->occupant);
    free(placer->demand);
    free(placer->nets);
}

uint64_t place(Circuit *circuit, int effort, Random *random, uint64_t digest) {
    Placer placer = {.circuit = circuit, .random = random, .range = (float)circuit->side};
    open_placer(&placer);
    scatter_blocks(&placer);
    recompute_cost(&placer);

    float first_cost = placer.cost;
    int moves = effort * circuit->block_count, steps = 0;
    placer.temperature = 0.5f * placer.cost / circuit->net_count;
    while (placer.temperature > FROZEN * placer.cost / circuit->net_count) {
        cool(&placer, run_moves(&placer, moves));
        digest = digest_double(digest, placer.cost);
        float running_cost = placer.cost;
        recompute_cost(&placer);
        if (fabs(running_cost - placer.cost) > 0.01 * placer.cost)
            fatal("the running cost has drifted from %f to %f", placer.cost, running_cost);
        steps++;
    }
    placer.temperature = 0.0f;
    run_moves(&placer, moves);

    printf("placed in %d temperatures: cost %.2f to %.2f\n", steps, first_cost, placer.cost);
    for (int b = 0; b < circuit->block_count; b++)
        digest = digest_word(digest, circuit->blocks[b].x << 16 | circuit->blocks[b].y);
    close_placer(&placer);
    return digest;
}
