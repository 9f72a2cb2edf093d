/* qsort keeps equal elements in order and compares as often as glibc's; bsearch finds them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct record {
    char key, order, padding;
};

static int comparisons;

static int by_value(const void *a, const void *b) {
    comparisons++;
    return *(const int *)a - *(const int *)b;
}

static int by_text(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static int by_key(const void *a, const void *b) {
    return ((const struct record *)a)->key - ((const struct record *)b)->key;
}

int main(void) {
    int values[301], unordered = 0;
    for (int i = 0; i < 301; i++)
        values[i] = rand() % 1000;
    qsort(values, 301, sizeof *values, by_value);
    for (int i = 1; i < 301; i++)
        unordered += values[i - 1] > values[i];
    printf("%d out of order after %d comparisons\n", unordered, comparisons);

    for (int key = 500; key < 520; key++) {
        int *found = bsearch(&key, values, 301, sizeof *values, by_value);
        printf("%d ", found ? (int)(found - values) : -1);
    }
    putchar('\n');

    char *words[] = {"pear", "fig", "apple", "quince", "date"};
    qsort(words, 0, sizeof *words, by_text);
    qsort(words, 5, sizeof *words, by_text);
    printf("%s %s %s %s %s\n", words[0], words[1], words[2], words[3], words[4]);

    struct record records[21];
    for (int i = 0; i < 21; i++)
        records[i] = (struct record){(char)('a' + rand() % 4), (char)i, 0};
    qsort(records, 21, sizeof *records, by_key);
    for (int i = 0; i < 21; i++)
        printf("%c%d ", records[i].key, records[i].order);
    putchar('\n');
    return 0;
}
