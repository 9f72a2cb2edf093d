/* What the programs share: checked allocation and arguments, seeded numbers and a digest. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

#define MAX_SEED 1000000000
#define DIGEST_START 0xcbf29ce484222325ULL

/* Prints a message on stderr and exits with status 1. */
void fatal(const char *format, ...);

/* These exit when memory runs out. */
void *checked_malloc(size_t size);
void *checked_calloc(size_t count, size_t size);
void *checked_realloc(void *block, size_t size);

/* Converts a command-line argument, or exits with a message that calls it `name`. */
int parse_argument(const char *text, const char *name, int least, int most);

typedef struct {
    uint64_t state;
} Random;

Random random_from_seed(int seed);
uint32_t random_bits(Random *random);
/* An integer in [0, bound), each as likely as the others. */
int random_below(Random *random, int bound);
/* An integer in [0, bound), the small ones much the likeliest. */
int random_skewed(Random *random, int bound);
/* A real in [0, 1). */
double random_real(Random *random);

/* Folds one more value into a digest. A change to any one value always changes the result. */
uint64_t digest_word(uint64_t digest, uint64_t word);
uint64_t digest_double(uint64_t digest, double value);
uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t size);
void print_digest(uint64_t digest);

#endif
