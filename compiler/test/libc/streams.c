/* Streams: character, block and formatted I/O mixed on one buffer, across its boundaries. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    putchar('>');
    vprintf(format, arguments);
    puts("");
    va_end(arguments);
}

static void lines_and_fields(void) {
    FILE *file = tmpfile();
    fputs("alpha 12", file);
    fprintf(file, "%d %.2f\n", 34, 5.678);
    fputc('x', file);
    fwrite("yz\nlast", 1, 7, file);
    say("wrote %ld", ftell(file));
    rewind(file);

    char word[16], line[8];
    int number, first = getc(file);
    double real;
    ungetc('A', file);
    int fields = fscanf(file, "%s %d %lf", word, &number, &real);
    say("%c %d %s %d %g at %ld", first, fields, word, number, real, ftell(file));
    while (fgets(line, 3, file))
        printf("[%s]", line);
    say("end %d, error %d", feof(file), ferror(file));
    ungetc('7', file);
    say("end %d", feof(file));
    fields = fscanf(file, "%d", &number);
    say("%d %d, end %d", fields, number, feof(file));
    say("%d", fscanf(file, "%d", &number));

    fseek(file, 2, SEEK_SET);
    getc(file);
    fseek(file, 0, SEEK_CUR);
    putc('#', file);
    rewind(file);
    char *whole = NULL;
    size_t capacity = 0;
    for (ssize_t length; (length = getline(&whole, &capacity, file)) > 0;)
        say("%zd %s", length, whole);
    free(whole);
    say("closed %d", fclose(file));
}

static void large_transfers(void) {
    static char block[10000], back[10000];
    FILE *file = tmpfile();
    memset(block, 'b', sizeof block);
    for (int i = 0; i < 4200; i++)
        putc('0' + (i & 7), file);
    say("%zu", fwrite(block, 100, 100, file));
    fseek(file, 0, SEEK_SET);
    say("%zu", fread(back, 1, 4078, file));
    int number;
    say("%d", fscanf(file, "%5d", &number));
    say("%d %c", number, getc(file));
    size_t count = fread(back, 1000, 10, file);
    say("%zu %c %c %ld", count, back[115], back[116], ftell(file));
    count = fread(back, 50, 10, file);
    say("%zu, end %d", count, feof(file));
    fclose(file);
}

static void descriptors(void) {
    FILE *file = tmpfile();
    char text[8] = "";
    say("%zd", write(fileno(file), "abcdef", 6));
    say("%ld", (long)lseek(fileno(file), -4, SEEK_END));
    say("%zd %s", read(fileno(file), text, 7), text);
    fclose(file);
    say("%d", close(99) == -1 && errno == EBADF);
    say("%d", fopen("no/such/file", "r") == NULL && errno == ENOENT);
    say("%d", fputc('x', stdin) == EOF && ferror(stdin));
}

static void farewell(void) { fputs("second\n", stdout); }
static void last_word(void) { fputs("first\n", stdout); }

int main(void) {
    atexit(farewell);
    atexit(last_word);
    lines_and_fields();
    large_transfers();
    descriptors();
    char text[8];
    say("%d %s", snprintf(text, sizeof text, "%s-%05.1f", "abc", 2.25), text);
    return 0;
}
