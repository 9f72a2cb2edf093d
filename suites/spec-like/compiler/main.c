/*
 * Compiles made-up source files, and checks that each function computes the same after
 * optimisation.
 *
 * Arguments: SEED, then FUNCTIONS STATEMENTS BRANCHINESS for each file. A function has up to
 * STATEMENTS statements at its top level, and BRANCHINESS percent of statements are ifs.
 */
#include <stdio.h>
#include <stdlib.h>

#include "compiler.h"

enum { ROUNDS = 2 };

static uint64_t compile(const Text *source, uint64_t digest) {
    Unit unit = {.chunks = NULL};
    Text assembly = {NULL, 0, 0};
    Lexer lexer;
    start_lexer(&lexer, &unit, source->chars);

    int tidied = 0, simplified = 0, removed = 0, moved = 0, spilled = 0;
    for (Function *function; (function = parse_next_function(&lexer)) != NULL;) {
        lower_function(&unit, function);
        uint64_t behaviour = run_function(&unit, function);
        for (int round = 0; round < ROUNDS; round++) {
            tidied += simplify_flow(function);
            simplified += number_values(&unit, function);
            removed += remove_dead_code(&unit, function);
        }
        moved += schedule_blocks(function);
        spilled += allocate_registers(&unit, function);
        if (run_function(&unit, function) != behaviour)
            fatal("optimisation changed what %s computes", function->symbol->name->text);

        assembly.length = 0;
        emit_function(&assembly, function);
        digest = digest_bytes(digest_word(digest, behaviour), assembly.chars, assembly.length);
    }

    printf("%d bytes of source: %d tidied, %d simplified, %d removed, %d moved, %d spilled\n",
           source->length, tidied, simplified, removed, moved, spilled);
    free(assembly.chars);
    unit_release(&unit);
    return digest;
}

int main(int argc, char **argv) {
    if (argc < 5 || (argc - 2) % 3 != 0)
        fatal("arguments: SEED FUNCTIONS STATEMENTS BRANCHINESS [and three more for each file]");
    Random random = random_from_seed(parse_argument(argv[1], "SEED", 0, MAX_SEED));

    uint64_t digest = DIGEST_START;
    for (int i = 2; i < argc; i += 3) {
        int functions = parse_argument(argv[i], "FUNCTIONS", 1, 100000);
        int statements = parse_argument(argv[i + 1], "STATEMENTS", 1, 200);
        int branchiness = parse_argument(argv[i + 2], "BRANCHINESS", 0, 60);
        Text source = {NULL, 0, 0};
        generate_source(&source, &random, functions, statements, branchiness);
        digest = compile(&source, digest);
        free(source.chars);
    }
    print_digest(digest);
    return 0;
}
