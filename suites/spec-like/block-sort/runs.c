/* Run-length coding of the raw bytes. It spares the sort its worst case, a long run of one byte. */
#include <string.h>

#include "block_sort.h"

int shorten_runs(const uint8_t **input, const uint8_t *end, uint8_t *block, int capacity) {
    const uint8_t *next = *input;
    int size = 0;
    while (next < end && size + RUN_THRESHOLD < capacity) {
        uint8_t byte = *next++;
        int length = 1;
        block[size++] = byte;
        for (; next < end && *next == byte && length < LONGEST_RUN; next++)
            if (length++ < RUN_THRESHOLD)
                block[size++] = byte;
        if (length >= RUN_THRESHOLD)
            block[size++] = (uint8_t)(length - RUN_THRESHOLD);
    }
    *input = next;
    return size;
}

int restore_runs(const uint8_t *block, int size, uint8_t *output, int capacity) {
    int written = 0, previous = -1, length = 0;
    for (int i = 0; i < size; i++) {
        int byte = block[i];
        if (length == RUN_THRESHOLD) {
            if (byte > capacity - written)
                fatal("a run passes the end of the file");
            memset(output + written, previous, byte);
            written += byte;
            length = 0;
        } else {
            if (written == capacity)
                fatal("a block passes the end of the file");
            output[written++] = (uint8_t)byte;
            length = byte == previous ? length + 1 : 1;
            previous = byte;
        }
    }
    return written;
}
