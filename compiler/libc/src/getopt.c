/* Command-line options, with GNU's habit of moving operands behind the options. */
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

char *optarg;
int optind = 1, opterr = 1, optopt = '?';

/* The unread letters of a group such as -abc. */
static char *cluster;
/* The operands that were passed over, which sit together in argv. */
static int operands_start, operands_end;

struct command {
    int argc;
    char **argv;
    const char *letters;
    int quiet; /* the option string began with a colon */
};

static int complain(const struct command *command, int result, const char *format, ...) {
    if (opterr && !command->quiet) {
        va_list arguments;
        va_start(arguments, format);
        fprintf(stderr, "%s: ", command->argv[0]);
        vfprintf(stderr, format, arguments);
        va_end(arguments);
    }
    return command->quiet ? result : '?';
}

/* Moves the options just read in front of the operands that preceded them. */
static void move_operands_back(char **argv) {
    for (; operands_end < optind; operands_start++, operands_end++) {
        char *option = argv[operands_end];
        for (int i = operands_end; i > operands_start; i--)
            argv[i] = argv[i - 1];
        argv[operands_start] = option;
    }
}

static int is_operand(const char *argument) { return argument[0] != '-' || argument[1] == '\0'; }

/* Leaves optind at the next option and returns 1, or at the first operand and returns 0. */
static int find_option(const struct command *command, int permute) {
    char **argv = command->argv;
    if (optind < operands_end)
        operands_start = operands_end = optind;
    move_operands_back(argv);
    while (permute && optind < command->argc && is_operand(argv[optind]))
        operands_end = ++optind;
    if (optind < command->argc && strcmp(argv[optind], "--") == 0) {
        optind++;
        move_operands_back(argv);
    } else if (optind < command->argc && !is_operand(argv[optind])) {
        return 1;
    }
    optind = operands_end = operands_start;
    return 0;
}

static int short_option(const struct command *command) {
    char letter = *cluster++;
    const char *entry = letter == ':' ? NULL : strchr(command->letters, letter);
    int takes_argument = entry && entry[1] == ':';
    if (takes_argument && *cluster)
        optarg = cluster;
    if (takes_argument || !*cluster) {
        cluster = NULL;
        optind++;
    }
    if (!entry)
        return complain(command, '?', "invalid option -- '%c'\n", optopt = letter);
    if (takes_argument && !optarg && entry[2] != ':') {
        if (optind >= command->argc)
            return complain(command, ':', "option requires an argument -- '%c'\n", optopt = letter);
        optarg = command->argv[optind++];
    }
    return letter;
}

static int long_option(const struct command *command, const struct option *options, int *index) {
    char *name = command->argv[optind++] + 2;
    size_t length = strcspn(name, "=");
    const struct option *found = NULL;
    int matches = 0;
    for (const struct option *option = options; option->name; option++) {
        if (strncmp(option->name, name, length) != 0)
            continue;
        found = option;
        matches++;
        if (option->name[length] == '\0') {
            matches = 1;
            break;
        }
    }
    if (matches != 1) {
        optopt = 0;
        return complain(command, '?',
                        found ? "option '--%s' is ambiguous\n" : "unrecognized option '--%s'\n",
                        name);
    }

    if (name[length] == '=' && found->has_arg == no_argument) {
        optopt = found->val;
        return complain(command, '?', "option '--%s' doesn't allow an argument\n", found->name);
    } else if (name[length] == '=') {
        optarg = name + length + 1;
    } else if (found->has_arg == required_argument) {
        if (optind >= command->argc) {
            optopt = found->val;
            return complain(command, ':', "option '--%s' requires an argument\n", found->name);
        }
        optarg = command->argv[optind++];
    }
    if (index)
        *index = (int)(found - options);
    if (!found->flag)
        return found->val;
    *found->flag = found->val;
    return 0;
}

static int next_option(int argc, char *const argv[], const char *letters,
                       const struct option *options, int *index) {
    int permute = *letters != '+';
    letters += !permute;
    struct command command = {argc, (char **)argv, letters, *letters == ':'};
    optarg = NULL;
    if (optind == 0) {
        optind = operands_start = operands_end = 1;
        cluster = NULL;
    }
    if (!cluster) {
        if (!find_option(&command, permute))
            return -1;
        if (options && argv[optind][1] == '-')
            return long_option(&command, options, index);
        cluster = argv[optind] + 1;
    }
    return short_option(&command);
}

int getopt(int argc, char *const argv[], const char *letters) {
    return next_option(argc, argv, letters, NULL, NULL);
}

int getopt_long(int argc, char *const argv[], const char *letters, const struct option *options,
                int *index) {
    return next_option(argc, argv, letters, options, index);
}
