/* Searching, splitting and joining strings; character classes; error messages. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static void search(void) {
    const char *text = "the cat sat on the caterpillar";
    printf("%s|%s|%s\n", strstr(text, "cater"), strstr(text, ""), strrchr(text, 't'));
    printf("%d %d\n", strstr(text, "pillars") == NULL, strpbrk(text, "xyz") == NULL);
    printf("%zu %zu %zu %s\n", strspn(text, "the "), strcspn(text, "pn"), strcspn(text, ""),
           strpbrk(text, "so"));
    printf("%zu %zu %s %s\n", strnlen(text, 5), strnlen(text, 500), index(text, 'p'),
           rindex(text, 'c'));
    printf("%d %d %d\n", strcasecmp("Hello", "hELLO"), strcasecmp("a", "B") < 0,
           strncasecmp("abX", "ABy", 2));
    printf("%d %d %d\n", ffs(0), ffs(40), ffs(-2147483647 - 1));
}

static void split(void) {
    char words[] = ",,one, two;;three,", fields[] = "a::b:", *rest = fields, *piece;
    for (piece = strtok(words, ",; "); piece; piece = strtok(NULL, ",; "))
        printf("[%s]", piece);
    while ((piece = strsep(&rest, ":")) != NULL)
        printf("<%s>", piece);
    putchar('\n');
}

static void join(void) {
    char text[32], padded[8];
    strncat(strcat(strcpy(text, "abc"), "def"), "ghijkl", 3);
    memset(padded, 'x', sizeof padded);
    strncpy(padded, "ab", 6);
    char *copy = strdup(text), *start = strndup(text, 4);
    printf("%s %s %s %d %c %td\n", text, copy, start, padded[5], padded[6],
           stpcpy(text, "xy") - text);
    free(copy);
    free(start);
}

static void classify(void) {
    int (*const tests[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit,  isgraph, islower,
                                 isprint, ispunct, isspace, isupper, isxdigit, tolower, toupper};
    for (size_t i = 0; i < sizeof tests / sizeof *tests; i++) {
        unsigned hash = 0;
        for (int c = EOF; c < 256; c++)
            hash = hash * 33 + (unsigned)tests[i](c);
        printf("%x ", hash);
    }
    printf("%d %d\n", isalpha('q'), isspace((char)0xa0));
}

int main(void) {
    search();
    split();
    join();
    classify();
    printf("%s; %s; %s\n", strerror(ENOENT), strerror(ERANGE), strerror(999));
    return 0;
}
