/* Block and string functions, over many alignments, lengths and overlaps. */
#include <stdio.h>
#include <string.h>

#define SIZE 88

static union {
    long alignment;
    unsigned char bytes[SIZE];
} first, second;

static const int lengths[] = {0, 1, 7, 8, 15, 16, 23, 41, 70};
#define LENGTH_COUNT (int)(sizeof lengths / sizeof *lengths)

static unsigned long hash;

static void mix(unsigned long value) { hash = (hash << 7 | hash >> 57) + value; }

static void mix_block(const unsigned char *block) {
    for (int i = 0; i < SIZE; i += 8) {
        unsigned long word;
        memcpy(&word, block + i, 8);
        mix(word);
    }
}

static void report(const char *name) {
    printf("%s %016lx\n", name, hash);
    hash = 0;
}

static int sign(int n) { return (n > 0) - (n < 0); }

int main(void) {
    unsigned char *a = first.bytes, *b = second.bytes, pattern[SIZE];
    for (int i = 0; i < SIZE; i++)
        a[i] = pattern[i] = (unsigned char)(i * 2 + 71);

    for (int from = 0; from < 8; from += 3)
        for (int to = 0; to < 12; to += 1 + from % 2)
            for (int i = 0; i < LENGTH_COUNT; i += 2) {
                memcpy(b, pattern, SIZE);
                mix((unsigned char *)memmove(b + to, b + from, lengths[i]) - b);
                mix_block(b);
            }
    report("memmove");

    for (int to = 0; to < 8; to++)
        for (int i = 0; i < LENGTH_COUNT; i++) {
            mix((unsigned char *)memset(b + to, 0x180 + i, lengths[i]) - b);
            mix((unsigned char *)memcpy(b + to, a + i, lengths[i] / 2) - b);
            mix_block(b);
        }
    report("memset, memcpy");

    for (int start = 0; start < 8; start += 3)
        for (int i = 0; i < LENGTH_COUNT; i++) {
            char *text = (char *)a + start, *copy = (char *)b + start % 2;
            int length = lengths[i];
            text[length] = '\0';
            mix(strlen(text));
            mix(strchr(text, 0) - text);
            mix(strchr(text, 70) == NULL);
            mix(strchr(text, text[length / 2]) - text);
            mix((char *)memchr(text, 0, 80) - text);
            mix(memchr(text, 0, length) == NULL);
            mix(strcmp(strcpy(copy, text), text));
            mix(memcmp(copy, text, length));
            copy[length - length / 3] = 100;
            mix(sign(strcmp(copy, text)));
            mix(sign(memcmp(text, copy, length)));
            mix(sign(strncmp(text, copy, 20)));
            text[length] = (char)pattern[start + length];
        }
    report("strings");
    return 0;
}
