/* Tasks allocate, resize and free one another's blocks, which must stay apart and intact. */
#include <stdio.h>
#include <stdlib.h>

void __host_fork(void (*task)(void *, long), void *frame, long count, void *order);

#define TASKS 8
#define SLOTS 6
#define STRIDE 509

struct block {
    unsigned char *bytes;
    size_t size;
    unsigned char mark;
};

static struct block blocks[TASKS][SLOTS];
static int faults[TASKS];
static char *fresh[TASKS];
static unsigned long turn;

static int damage(const unsigned char *bytes, size_t size, unsigned char mark) {
    int count = 0;
    for (size_t i = 0; i < size; i += STRIDE)
        count += bytes[i] != mark;
    return count;
}

static void churn(void *frame, long task) {
    unsigned long state = turn * TASKS + task + 1;
    for (struct block *block = blocks[(task + turn) % TASKS], *end = block + SLOTS; block < end;
         block++) {
        state = state * 6364136223846793005 + 1442695040888963407;
        size_t size = 1 + ((state >> 20) % 120000 >> (state >> 50) % 12);
        faults[task] += damage(block->bytes, block->size, block->mark);
        faults[task] += block->bytes && block->bytes[block->size - 1] != block->mark;
        if (state >> 63) {
            block->bytes = realloc(block->bytes, size);
            faults[task] +=
                damage(block->bytes, size < block->size ? size : block->size, block->mark);
        } else {
            free(block->bytes);
            block->bytes = state >> 62 ? calloc(size, 1) : aligned_alloc(64, size);
            faults[task] += state >> 62 && damage(block->bytes, size, 0);
        }
        block->size = size;
        block->bytes[size - 1] = block->mark = state >> 30 | 1;
        for (size_t i = 0; i < size; i += STRIDE)
            block->bytes[i] = block->mark;
    }
}

/* It lasts long enough for the other cores to take some of the tasks. */
static void produce(void *size, long task) {
    for (volatile int i = 0; i < 500; i++)
        continue;
    fresh[task] = malloc((size_t)size);
}

int main(void) {
    __host_fork(produce, (void *)8, TASKS, NULL);
    int far = 0;
    for (int task = 1; task < TASKS; task++)
        far += labs(fresh[task] - fresh[0]) > 4096;
    printf("%s\n", far > 0 ? "several arenas" : "one arena");

    for (turn = 0; turn < 30; turn++)
        __host_fork(churn, NULL, TASKS, NULL);
    int total = 0;
    for (int task = 0; task < TASKS; task++)
        total += faults[task];
    printf("%d faults\n", total);

    /* Unless freed blocks go back to the cores that made them, this needs over 3 GiB. */
    int refused = 0;
    for (int round = 0; round < 50; round++) {
        __host_fork(produce, (void *)(8 << 20), TASKS, NULL);
        for (int task = 0; task < TASKS; task++) {
            refused += fresh[task] == NULL;
            free(fresh[task]);
        }
    }
    printf("%d refused\n", refused);
    return 0;
}
