/* Named files: each mode of fopen, descriptors, renaming and removal. It leaves no file behind. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char *const name = "libc-test.tmp", *const other_name = "libc-test-2.tmp";

static void show(const char *label, FILE *file) {
    char text[32] = "";
    printf("%s: at %ld", label, ftell(file));
    fclose(file);
    file = fopen(name, "rb");
    size_t length = fread(text, 1, sizeof text - 1, file);
    printf(", %zu bytes, '%s'\n", length, text);
    fclose(file);
}

static void try_mode(const char *mode) {
    FILE *file = fopen(name, "w");
    fputs("abcdef", file);
    fclose(file);

    file = fopen(name, mode);
    printf("%ld ", ftell(file));
    printf("%d ", fgetc(file));
    fseek(file, 2, SEEK_SET);
    printf("%d ", fputc('X', file));
    printf("%d ", fprintf(file, "%d", 42));
    printf("%d ", ferror(file) != 0);
    show(mode, file);
}

int main(void) {
    const char *modes[] = {"r", "r+", "w", "w+b", "a", "a+"};
    for (int i = 0; i < 6; i++)
        try_mode(modes[i]);
    printf("%d", fopen(name, "wx") == NULL && errno == EEXIST);
    printf(" %d\n", fopen(name, "z") == NULL && errno == EINVAL);

    int descriptor = open(name, O_WRONLY | O_TRUNC);
    printf("%zd ", write(descriptor, "12 ", 3));
    FILE *file = fdopen(descriptor, "w");
    fputs("34", file);
    show("fdopen", file);

    int first, second;
    fpos_t start;
    printf("%d", rename(name, other_name));
    printf(" %d", freopen(other_name, "r", stdin) == stdin);
    fgetpos(stdin, &start);
    printf(" %d", scanf("%d %d", &first, &second));
    fsetpos(stdin, &start);
    printf(" %d %d %c\n", first, second, getchar());
    printf("%d", remove(other_name));
    printf(" %d\n", unlink(name) == -1 && errno == ENOENT);
    return EXIT_SUCCESS;
}
