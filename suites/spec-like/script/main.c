/*
 * Runs scripts in a small text-processing language.
 *
 * Arguments: SEED, then SCRIPT KIND RECORDS for each run. The script is given made-up text of that
 * kind (mail, log or prose), which holds so many messages, requests or paragraphs.
 */
#include <stdio.h>

#include "script.h"

static String *read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    if (file == NULL)
        fatal("cannot open %s", path);
    String *text = new_string("", 0);
    char buffer[1024];
    for (size_t size; (size = fread(buffer, 1, sizeof buffer, file)) > 0;)
        text = append_text(text, buffer, (int)size);
    if (ferror(file))
        fatal("cannot read %s", path);
    fclose(file);
    return text;
}

int main(int argc, char **argv) {
    if (argc < 5 || (argc - 2) % 3 != 0)
        fatal("arguments: SEED, then SCRIPT KIND RECORDS for each run");
    Random random = random_from_seed(parse_argument(argv[1], "SEED", 0, MAX_SEED));
    uint64_t digest = DIGEST_START;
    for (int i = 2; i < argc; i += 3) {
        int records = parse_argument(argv[i + 2], "RECORDS", 1, 1000000);
        String *source = read_file(argv[i]);
        Program *program = compile(argv[i], source->text);
        Array *lines = generate_input(argv[i + 1], records, &random);
        printf("%s, on %d lines of %s:\n", argv[i], lines->count, argv[i + 1]);
        digest = run_program(program, array_value(lines), digest);
        release(array_value(lines));
        free_program(program);
        release_string(source);
    }
    print_digest(digest);
    return 0;
}
