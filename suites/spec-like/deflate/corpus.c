/* Made-up files of several kinds, which repeat themselves in different ways. */
#include <string.h>

#include "deflate.h"

enum { MAX_WORDS = 2048, MAX_SYLLABLES = 3, IMAGE_WIDTH = 320 };

typedef struct {
    char text[5 * MAX_SYLLABLES + 1];
    int follower; /* the word that most often comes next */
} Word;

typedef struct {
    Random *random;
    uint8_t *cursor, *end;
    int word_count;
    Word words[MAX_WORDS];
} Writer;

static int is_full(const Writer *writer) {
    return writer->cursor == writer->end;
}

static int pick(Writer *writer, int bound) {
    return random_below(writer->random, bound);
}

static void put_byte(Writer *writer, int byte) {
    if (!is_full(writer))
        *writer->cursor++ = (uint8_t)byte;
}

static void put_text(Writer *writer, const char *text) {
    uint8_t *cursor = writer->cursor, *end = writer->end;
    while (*text != '\0' && cursor < end)
        *cursor++ = (uint8_t)*text++;
    writer->cursor = cursor;
}

static void put_decimal(Writer *writer, unsigned value) {
    if (value >= 10)
        put_decimal(writer, value / 10);
    put_byte(writer, '0' + value % 10);
}

static void put_word(Writer *writer, int among) {
    put_text(writer, writer->words[random_skewed(writer->random, among)].text);
}

/* As in a real language, the vocabulary grows with the text and the common words are short. */
static void invent_words(Writer *writer) {
    static const char *const onsets[] = {"t", "s",  "",  "r", "m", "l",  "n", "d",  "c", "p",
                                         "h", "th", "b", "f", "w", "st", "g", "pr", "v", "ch"};
    static const char *const rimes[] = {"e",   "a",  "i",   "o",  "er", "in", "an",
                                        "on",  "es", "at",  "ou", "ed", "or", "al",
                                        "ing", "u",  "ent", "is", "y",  "ea"};
    int size = (int)(writer->end - writer->cursor);
    writer->word_count = MIN(MAX_WORDS, 64 + size / 64);
    for (int i = 0; i < writer->word_count; i++) {
        Word *word = &writer->words[i];
        word->text[0] = '\0';
        for (int syllables = i < 32 ? 1 : 1 + pick(writer, MAX_SYLLABLES); syllables > 0;
             syllables--) {
            strcat(word->text, onsets[pick(writer, COUNT_OF(onsets))]);
            strcat(word->text, rimes[pick(writer, COUNT_OF(rimes))]);
        }
        word->follower = random_skewed(writer->random, writer->word_count);
    }
}

/* Prose: many short matches and long hash chains. */
static void write_text(Writer *writer) {
    invent_words(writer);
    int word = 0;
    while (!is_full(writer)) {
        uint8_t *sentence = writer->cursor;
        for (int left = 4 + pick(writer, 16); left >= 0; left--) {
            word = pick(writer, 3) == 0 ? writer->words[word].follower
                                        : random_skewed(writer->random, writer->word_count);
            put_text(writer, writer->words[word].text);
            put_text(writer, left == 0 ? "." : pick(writer, 12) == 0 ? ", " : " ");
        }
        *sentence -= 'a' - 'A';
        put_text(writer, pick(writer, 5) == 0 ? "\n\n" : " ");
    }
}

/* A server's log: long matches between lines of one shape. */
static void write_log(Writer *writer) {
    static const char *const verbs[] = {" \"GET /", " \"POST /", " \"HEAD /", " \"PUT /"};
    static const char *const types[] = {".html", ".png", ".css", ".js", "/index.html"};
    static const char *const statuses[] = {"200 ", "304 ", "404 ", "302 ", "500 "};
    invent_words(writer);
    for (unsigned time = 86400; !is_full(writer); time += pick(writer, 4)) {
        put_decimal(writer, time);
        put_text(writer, " client=");
        put_word(writer, 64);
        put_text(writer, verbs[random_skewed(writer->random, COUNT_OF(verbs))]);
        put_word(writer, 12);
        put_byte(writer, '/');
        put_word(writer, writer->word_count);
        put_text(writer, types[random_skewed(writer->random, COUNT_OF(types))]);
        put_text(writer, " HTTP/1.1\" ");
        put_text(writer, statuses[random_skewed(writer->random, COUNT_OF(statuses))]);
        put_decimal(writer, random_skewed(writer->random, 50000));
        put_byte(writer, '\n');
    }
}

/* Machine code: a few common instructions, varied operands, and idioms that come back whole. */
static void write_program(Writer *writer) {
    const uint8_t *start = writer->cursor;
    while (!is_full(writer)) {
        int written = (int)(writer->cursor - start) / 4;
        if (written > 8 && pick(writer, 4) == 0) {
            const uint8_t *idiom = start + 4 * random_skewed(writer->random, written - 8);
            for (int bytes = 4 * (2 + pick(writer, 6)); bytes > 0; bytes--)
                put_byte(writer, *idiom++);
        } else {
            put_byte(writer, 4 * random_skewed(writer->random, 48));
            put_byte(writer, random_skewed(writer->random, 256));
            put_byte(writer, 8 * random_skewed(writer->random, 32));
            put_byte(writer, pick(writer, 8) == 0 ? 0xff : 0);
        }
    }
}

/* A grey picture, each pixel near the mean of two neighbours: mostly literals. */
static void write_image(Writer *writer) {
    uint8_t above[IMAGE_WIDTH];
    memset(above, 128, sizeof above);
    while (!is_full(writer)) {
        int shade = above[0];
        for (int x = 0; x < IMAGE_WIDTH; x++) {
            shade = (shade + above[x] + (x & 1)) / 2 + pick(writer, 15) - 7;
            shade = MAX(0, MIN(255, shade));
            above[x] = (uint8_t)shade;
            put_byte(writer, shade);
        }
    }
}

/* Data that is compressed already, and can only be stored. */
static void write_noise(Writer *writer) {
    while (!is_full(writer))
        put_byte(writer, pick(writer, 256));
}

void generate_file(const char *kind, Random *random, uint8_t *data, int size) {
    static const struct {
        const char *name;
        void (*write)(Writer *);
    } kinds[] = {{"text", write_text},
                 {"log", write_log},
                 {"program", write_program},
                 {"image", write_image},
                 {"noise", write_noise}};
    Writer writer;
    writer.random = random;
    writer.cursor = data;
    writer.end = data + size;
    for (int i = 0; i < COUNT_OF(kinds); i++)
        if (strcmp(kind, kinds[i].name) == 0) {
            kinds[i].write(&writer);
            return;
        }
    fatal("KIND must be text, log, program, image or noise, not '%s'", kind);
}
