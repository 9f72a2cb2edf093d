/*
 * Compresses a made-up archive by block sorting, restores it and checks that nothing changed.
 *
 * Arguments: SEED BLOCK_KIB, then KIND KIB for each file in the archive. The files are of the kinds
 * that `deflate` makes. As in a tar archive, zeros pad each one.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../deflate/deflate.h"
#include "block_sort.h"

enum { PADDING = 512, MAX_ARCHIVE_SIZE = 1 << 28 };

static uint8_t *make_archive(char **files, int file_count, Random *random, int *size) {
    uint8_t *archive = NULL;
    *size = 0;
    for (int i = 0; i < file_count; i++) {
        int file_size = 1024 * parse_argument(files[2 * i + 1], "KIB", 1, 65536);
        if (file_size > MAX_ARCHIVE_SIZE - *size)
            fatal("the files must come to less than %d MiB", MAX_ARCHIVE_SIZE >> 20);
        archive = checked_realloc(archive, *size + file_size + PADDING);
        generate_file(files[2 * i], random, archive + *size, file_size);
        memset(archive + *size + file_size, 0, PADDING);
        *size += file_size + PADDING;
    }
    return archive;
}

int main(int argc, char **argv) {
    if (argc < 5 || argc % 2 == 0)
        fatal("arguments: SEED BLOCK_KIB KIND KIB [KIND KIB]...");
    Random random = random_from_seed(parse_argument(argv[1], "SEED", 0, MAX_SEED));
    int block_size = 1024 * parse_argument(argv[2], "BLOCK_KIB", 1, 8192);

    int size;
    uint8_t *original = make_archive(argv + 3, (argc - 3) / 2, &random, &size);
    uint8_t *packed = checked_malloc(packed_bound(size, block_size));
    uint8_t *restored = checked_malloc(size);
    uint32_t checksum = crc32(original, size);

    int packed_size = pack(original, size, block_size, packed);
    if (unpack(packed, packed_size, restored, size) != size || crc32(restored, size) != checksum)
        fatal("the archive did not survive");

    printf("%d bytes to %d, crc %08x\n", size, packed_size, (unsigned)checksum);
    print_digest(digest_bytes(digest_word(DIGEST_START, checksum), packed, packed_size));

    free(original);
    free(packed);
    free(restored);
    return 0;
}
