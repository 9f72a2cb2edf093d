/* getopt and getopt_long, with operands among the options. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

static int flag;

static const struct option options[] = {{"size", required_argument, NULL, 's'},
                                        {"sizes", no_argument, NULL, 'S'},
                                        {"level", optional_argument, NULL, 'l'},
                                        {"quiet", no_argument, &flag, 5},
                                        {NULL, 0, NULL, 0}};

static void parse(const char *letters, int with_long, const char *line) {
    char text[100], *argv[20];
    int argc = 0, option;
    for (char *word = strtok(strcpy(text, line), " "); word; word = strtok(NULL, " "))
        argv[argc++] = word;
    argv[argc] = NULL;
    optind = opterr = 0;
    while ((option = with_long ? getopt_long(argc, argv, letters, options, NULL)
                               : getopt(argc, argv, letters)) != -1) {
        printf("%d@%d", option, optind);
        if (option == '?' || option == ':')
            printf("(%d)", optopt);
        printf("=%s ", optarg ? optarg : "");
    }
    printf("| %d |", optind);
    for (int i = 0; i < argc; i++)
        printf(" %s", argv[i]);
    printf(" | %d\n", flag);
}

int main(void) {
    parse("ab:c::", 0, "p -ab1 x -b 2 y - -c -c3 -z z");
    parse("ab:", 0, "p x -a -- -b y");
    parse("+ab:", 0, "p -a x -b 1");
    parse(":ab:", 0, "p x -ab");
    parse("ab:", 0, "p -b");
    parse("a", 0, "p");
    parse("a", 1,
          "p x --size 3 --size=4 --sizes --si --lev=2 --level y -a --q --nope --sizes=1 --size");
    return 0;
}
