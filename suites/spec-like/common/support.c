#include "support.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void fatal(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(1);
}

void *checked_malloc(size_t size) {
    void *block = malloc(size);
    if (block == NULL)
        fatal("out of memory");
    return block;
}

void *checked_calloc(size_t count, size_t size) {
    void *block = calloc(count, size);
    if (block == NULL)
        fatal("out of memory");
    return block;
}

void *checked_realloc(void *block, size_t size) {
    block = realloc(block, size);
    if (block == NULL)
        fatal("out of memory");
    return block;
}

int parse_argument(const char *text, const char *name, int least, int most) {
    char *end;
    long value = strtol(text, &end, 10);
    if (end == text || *end != '\0' || value < least || value > most)
        fatal("%s must be a whole number from %d to %d, not '%s'", name, least, most, text);
    return (int)value;
}

Random random_from_seed(int seed) {
    Random random = {digest_word(DIGEST_START, (uint64_t)seed)};
    return random;
}

/* A linear congruential generator. Its low bits are weak, so only the top half is used. */
uint32_t random_bits(Random *random) {
    random->state = random->state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (uint32_t)(random->state >> 32);
}

int random_below(Random *random, int bound) {
    return (int)((uint64_t)random_bits(random) * (uint32_t)bound >> 32);
}

int random_skewed(Random *random, int bound) {
    uint64_t fraction = random_bits(random) >> 16;
    uint64_t cube = fraction * fraction * fraction >> 16;
    return (int)(cube * (uint32_t)bound >> 32);
}

double random_real(Random *random) {
    return random_bits(random) * (1.0 / 4294967296.0);
}

uint64_t digest_word(uint64_t digest, uint64_t word) {
    digest = (digest ^ word) * 0x9e3779b97f4a7c15ULL;
    return digest ^ (digest >> 32);
}

uint64_t digest_double(uint64_t digest, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return digest_word(digest, bits);
}

uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t size) {
    const unsigned char *next = bytes;
    for (uint64_t word; size >= sizeof word; next += sizeof word, size -= sizeof word) {
        memcpy(&word, next, sizeof word);
        digest = digest_word(digest, word);
    }
    while (size-- > 0)
        digest = digest_word(digest, *next++);
    return digest;
}

void print_digest(uint64_t digest) {
    printf("digest %016llx\n", (unsigned long long)digest);
}
