#include "kernel.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The product of two sizes must fit in an int. */
#define MAX_SIZE 40000
#define MAX_SEED 1000000000
#define HASH_START 0xcbf29ce484222325ULL

static uint64_t random_state;

static int parse_number(const char *text, int least, int most) {
    char *end;
    long value = strtol(text, &end, 10);
    if (end == text || *end != '\0' || value < least || value > most) {
        fprintf(stderr, "'%s' is not a whole number from %d to %d\n", text, least, most);
        exit(2);
    }
    return (int)value;
}

void read_arguments(int argc, char **argv, const char *names, int *sizes) {
    int count = 1;
    for (const char *c = names; *c != '\0'; c++)
        if (*c == ' ')
            count++;
    if (argc != count + 2) {
        fprintf(stderr, "arguments: %s SEED\n", names);
        exit(2);
    }
    for (int i = 0; i < count; i++)
        sizes[i] = parse_number(argv[i + 1], 2, MAX_SIZE);
    random_state = (uint64_t)parse_number(argv[count + 1], 0, MAX_SEED);
}

int volume(int l, int m, int n) {
    if (l * m > INT_MAX / n) {
        fprintf(stderr, "%d by %d by %d is more elements than an int can count\n", l, m, n);
        exit(2);
    }
    return l * m * n;
}

void *allocate(size_t count, size_t element_size) {
    void *block = malloc(count * element_size);
    if (block == NULL) {
        fprintf(stderr, "out of memory\n");
        exit(1);
    }
    return block;
}

/* A linear congruential generator. Its low bits are weak, so only the top 31 are used. */
static int next_random(void) {
    random_state = random_state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (int)(random_state >> 33);
}

int random_below(int bound) {
    return (int)((int64_t)next_random() * bound >> 31);
}

void fill_random(double *values, int count, double low, double high) {
    double step = (high - low) / 2147483648.0;
    for (int i = 0; i < count; i++)
        values[i] = low + step * next_random();
}

void fill_observations(int n, int m, double *data) {
    fill_random(data, n * m, 0.0, 10.0);
    for (int k = 0; k < n; k++)
        for (int j = 1; j < m; j++)
            data[k * m + j] += 0.5 * data[k * m + j - 1];
}

void fill_dominant(int n, double *a) {
    fill_random(a, n * n, -1.0, 1.0);
    for (int i = 0; i < n; i++)
        a[i * n + i] += n + 1;
}

/* Both steps can be undone, so a change to any one word always changes the hash. */
static uint64_t hash_word(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15ULL;
    return hash ^ (hash >> 32);
}

void report_doubles(const char *name, const double *values, int count) {
    uint64_t hash = HASH_START;
    double sum = 0.0;
    for (int i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        hash = hash_word(hash, bits);
        sum += values[i];
    }
    printf("%s: %d values, sum %.6e, hash %016llx\n", name, count, sum, (unsigned long long)hash);
}

void report_floats(const char *name, const float *values, int count) {
    uint64_t hash = HASH_START;
    double sum = 0.0;
    for (int i = 0; i < count; i++) {
        uint32_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        hash = hash_word(hash, bits);
        sum += values[i];
    }
    printf("%s: %d values, sum %.6e, hash %016llx\n", name, count, sum, (unsigned long long)hash);
}

void report_ints(const char *name, const int *values, int count) {
    uint64_t hash = HASH_START;
    long long sum = 0;
    for (int i = 0; i < count; i++) {
        hash = hash_word(hash, (uint32_t)values[i]);
        sum += values[i];
    }
    printf("%s: %d values, sum %lld, hash %016llx\n", name, count, sum, (unsigned long long)hash);
}
