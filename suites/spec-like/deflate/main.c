/*
 * Compresses made-up files, restores them and checks that nothing changed.
 *
 * Arguments: SEED, then KIND KIB LEVELS for each file. LEVELS has a digit for each compression
 * level to try, so "text 64 16" takes 64 KiB of prose there and back at levels 1 and 6.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "deflate.h"

static uint64_t process_file(const char *kind, int size, const char *levels, Random *random,
                             uint64_t digest) {
    uint8_t *original = checked_malloc(size);
    uint8_t *packed = checked_malloc(compressed_bound(size));
    uint8_t *restored = checked_malloc(size);
    generate_file(kind, random, original, size);
    uint32_t checksum = crc32(original, size);

    for (const char *digit = levels; *digit != '\0'; digit++) {
        int level = *digit - '0';
        if (level < 1 || level > MAX_LEVEL)
            fatal("LEVELS must be digits from 1 to %d, not '%s'", MAX_LEVEL, levels);

        int packed_size = compress(original, size, level, packed);
        memset(restored, 0, size);
        if (decompress(packed, packed_size, restored, size) != size ||
            crc32(restored, size) != checksum)
            fatal("the %s file did not survive level %d", kind, level);

        printf("%s, level %d: %d bytes to %d, crc %08x\n", kind, level, size, packed_size,
               (unsigned)checksum);
        digest = digest_word(digest, (uint64_t)checksum << 32 | crc32(packed, packed_size));
    }

    free(original);
    free(packed);
    free(restored);
    return digest;
}

int main(int argc, char **argv) {
    if (argc < 5 || (argc - 2) % 3 != 0)
        fatal("arguments: SEED KIND KIB LEVELS [KIND KIB LEVELS]...");
    Random random = random_from_seed(parse_argument(argv[1], "SEED", 0, MAX_SEED));

    uint64_t digest = DIGEST_START;
    for (int i = 2; i < argc; i += 3) {
        int size = 1024 * parse_argument(argv[i + 1], "KIB", 1, 65536);
        digest = process_file(argv[i], size, argv[i + 2], &random, digest);
    }
    print_digest(digest);
    return 0;
}
