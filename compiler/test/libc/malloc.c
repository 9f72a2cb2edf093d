/* The allocator under a random mix of requests: blocks stay aligned, apart and intact. */
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define SLOTS 40
#define STRIDE 61

static struct {
    unsigned char *bytes;
    size_t size;
    unsigned char mark;
} slots[SLOTS];

static int faults;

static void fill(int slot, unsigned char *bytes, size_t size, size_t alignment) {
    faults += bytes == NULL || (uintptr_t)bytes % alignment != 0;
    slots[slot].bytes = bytes;
    slots[slot].size = size;
    bytes[size - 1] = ++slots[slot].mark;
    for (size_t i = 0; i < size; i += STRIDE)
        bytes[i] = slots[slot].mark;
}

static void expect(const unsigned char *bytes, size_t size, unsigned char mark) {
    for (size_t i = 0; i < size; i += STRIDE)
        faults += bytes[i] != mark;
}

static void step(void) {
    int slot = rand() % SLOTS, action = rand() % 5;
    size_t size = 1 + (size_t)(rand() % 2048 >> rand() % 6), old_size = slots[slot].size;
    unsigned char *bytes = slots[slot].bytes;
    expect(bytes, old_size, slots[slot].mark);
    faults += bytes && bytes[old_size - 1] != slots[slot].mark;
    if (action < 2) {
        bytes = realloc(bytes, size);
        expect(bytes, size < old_size ? size : old_size, slots[slot].mark);
        fill(slot, bytes, size, 16);
        return;
    }
    free(bytes);
    if (action == 2) {
        fill(slot, malloc(size), size, 16);
    } else if (action == 3) {
        bytes = calloc(size, 1);
        expect(bytes, size, 0);
        fill(slot, bytes, size, 16);
    } else {
        void *aligned = NULL;
        faults += posix_memalign(&aligned, 256, size) != 0;
        fill(slot, aligned, size, 256);
    }
}

int main(void) {
    for (int i = 0; i < 500; i++) {
        step();
        /* A request that makes the heap grow also merges the small free blocks. */
        if (i % 100 == 0)
            free(malloc((size_t)(i + 1) << 12));
    }
    printf("%d faults\n", faults);

    /* Without reuse, this would need more than 3 GiB. */
    int refused = 0;
    for (int i = 0; i < 100; i++) {
        void *blocks[8];
        for (int j = 0; j < 8; j++)
            refused += (blocks[j] = malloc(j == 0 ? 32 << 20 : 1000)) == NULL;
        for (int j = 0; j < 8; j++)
            free(blocks[j * 3 % 8]);
    }
    printf("%d refused\n", refused);

    volatile size_t huge = SIZE_MAX / 2;
    void *block = NULL;
    printf("%d %d", malloc(huge) == NULL, calloc(huge, 4) == NULL);
    printf(" %d %d\n", errno == ENOMEM, posix_memalign(&block, 24, 8) == EINVAL);
    return 0;
}
