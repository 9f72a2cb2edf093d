/*
 * Solves problems in permutation groups and exact arithmetic.
 *
 * Arguments: SEED KIB, then PROBLEM SIZE for each problem. KIB is the size of the workspace.
 */
#include <stdio.h>
#include <string.h>

#include "algebra.h"

static const struct {
    const char *name;
    Problem *study;
    int least, most;
} problems[] = {
    {"alternating", study_alternating, 4, 100}, {"wreath", study_wreath, 2, 30},
    {"projective", study_projective, 3, 200},   {"linear", study_linear, 2, 7},
    {"bernoulli", study_bernoulli, 1, 300},     {"matrix", study_matrix, 1, 50},
    {"recurrence", study_recurrence, 1, 4000},
};

static int parse_problem(const char *name) {
    int i = 0;
    while (strcmp(name, problems[i].name) != 0)
        if (++i == COUNT_OF(problems))
            fatal("PROBLEM must be alternating, wreath, projective, linear, bernoulli, matrix or "
                  "recurrence, not '%s'",
                  name);
    return i;
}

int main(int argc, char **argv) {
    if (argc < 5 || argc % 2 != 1)
        fatal("arguments: SEED KIB, then PROBLEM SIZE for each problem");
    Random random = random_from_seed(parse_argument(argv[1], "SEED", 0, MAX_SEED));
    open_workspace((size_t)parse_argument(argv[2], "KIB", 1, 1 << 20) * 1024);

    uint64_t digest = DIGEST_START;
    for (int i = 3; i < argc; i += 2) {
        int problem = parse_problem(argv[i]);
        int size =
            parse_argument(argv[i + 1], "SIZE", problems[problem].least, problems[problem].most);
        Scope scope = open_scope();
        printf("%s %d: ", argv[i], size);
        digest = problems[problem].study(size, &random, digest);
        printf("\n");
        close_scope(scope, NULL);
    }
    printf("%d garbage collections\n", collection_count());
    print_digest(digest);
    close_workspace();
    return 0;
}
