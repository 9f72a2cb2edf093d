/* Makes up the text that the scripts work on: a mailbox, a web server's log, or marked-up prose. */
#include <string.h>

#include "script.h"

#define VOCABULARY 1200
#define PEOPLE 60
#define LINE_WIDTH 60

typedef struct {
    Random *random;
    Array *lines;
    String *line;
    char words[VOCABULARY][16];
} Writer;

static void put(Writer *writer, const char *text) {
    writer->line = append_text(writer->line, text, (int)strlen(text));
}

static void put_number(Writer *writer, const char *before, int number) {
    put(writer, before);
    writer->line = append_value(writer->line, number_value(number));
}

static void end_line(Writer *writer) {
    array_push(writer->lines, string_value(writer->line));
    writer->line = new_string("", 0);
}

static int below(Writer *writer, int bound) {
    return random_below(writer->random, bound);
}

/* A word is invented the first time that it is needed. The commoner ones are shorter. */
static void put_word(Writer *writer, const char *before, int number) {
    static const char *const endings[] = {"", "", "", "s", "ed", "ing", "ly", "ation"};
    char *word = writer->words[number];
    if (word[0] == '\0') {
        char *end = word;
        for (int syllables = 1 + (number > 10) + (number > 400); syllables > 0; syllables--) {
            *end++ = "tnsrhldcmpbgwfvk"[below(writer, 16)];
            *end++ = "eeaaoiiu"[below(writer, 8)];
        }
        strcpy(end, endings[number > 10 ? below(writer, COUNT_OF(endings)) : 0]);
    }
    put(writer, before);
    put(writer, word);
}

static void put_any_word(Writer *writer, const char *before) {
    put_word(writer, before, random_skewed(writer->random, VOCABULARY));
}

static void put_address(Writer *writer, int person) {
    put_word(writer, "", 100 + person);
    put_word(writer, "@", 200 + person % 7);
    put(writer, ".example");
}

static void put_phrase(Writer *writer) {
    switch (below(writer, 60)) {
    case 0: put_any_word(writer, "*"), put_any_word(writer, " "), put(writer, "*"); break;
    case 1: put_any_word(writer, "`"), put_any_word(writer, " < "), put(writer, "`"); break;
    case 2: put_any_word(writer, "http://www.example/"), put_any_word(writer, "/"); break;
    case 3: put_address(writer, below(writer, PEOPLE)); break;
    case 4: put_number(writer, "", below(writer, 100000)); break;
    case 5: put_any_word(writer, ""), put_any_word(writer, " & "); break;
    default: put_any_word(writer, "");
    }
    if (below(writer, 7) == 0)
        put(writer, below(writer, 2) == 0 ? "," : ".");
}

static void write_lines(Writer *writer, const char *margin, int count) {
    while (count-- > 0) {
        put(writer, margin);
        put_phrase(writer);
        for (int width = LINE_WIDTH - below(writer, 30); writer->line->length < width;) {
            put(writer, " ");
            put_phrase(writer);
        }
        end_line(writer);
    }
}

/* A heading, a list or a paragraph. */
static void write_prose(Writer *writer, int record) {
    if (record == 0 || below(writer, 6) == 0) {
        put_any_word(writer, record == 0 || below(writer, 3) == 0 ? "# " : "## ");
        put_any_word(writer, " ");
        end_line(writer);
    } else {
        const char *margin = below(writer, 5) == 0 ? "- " : "";
        write_lines(writer, margin, 1 + below(writer, 6));
    }
    end_line(writer);
}

static void write_message(Writer *writer, int record) {
    static const char *const months[] = {" Jan ", " Feb ", " Mar ", " Apr ", " May ", " Jun "};
    int person = random_skewed(writer->random, PEOPLE);
    bool is_reply = record > 0 && below(writer, 3) > 0;
    put_number(writer, "Message-Id: <", record), put(writer, "@list.example>"), end_line(writer);
    put_word(writer, "From: ", 100 + person), put_word(writer, " ", 300 + person);
    put(writer, " <"), put_address(writer, person), put(writer, ">"), end_line(writer);
    put_number(writer, "Date: ", 1 + record % 28), put(writer, months[record / 28 % 6]);
    put_number(writer, "", 1999 + record / 168), put_number(writer, " ", below(writer, 24));
    put_number(writer, ":", 10 + below(writer, 50)), end_line(writer);
    put_any_word(writer, is_reply ? "Subject: Re: " : "Subject: ");
    put_any_word(writer, " "), put_any_word(writer, " "), end_line(writer);
    if (is_reply) {
        put_number(writer, "In-Reply-To: <", record - 1 - random_skewed(writer->random, record));
        put(writer, "@list.example>"), end_line(writer);
    }
    end_line(writer);
    if (is_reply)
        write_lines(writer, "> ", below(writer, 3));
    write_lines(writer, "", 1 + below(writer, 5));
}

static void write_request(Writer *writer, int record) {
    static const char *const types[] = {".html", ".png", "/", ".css", ".cgi?page=2", ".PNG"};
    static const int statuses[] = {200, 304, 404, 301, 500};
    int client = random_skewed(writer->random, 200), time = 20 * record + below(writer, 20);
    put_number(writer, "10.0.", client % 9), put_number(writer, ".", client);
    put_number(writer, " [", time / 3600), put_number(writer, ":", time / 60 % 60);
    put_number(writer, ":", time % 60);
    put(writer, below(writer, 12) == 0 ? "] \"POST " : "] \"GET ");
    for (int depth = below(writer, 3); depth >= 0; depth--)
        put_word(writer, "/", 11 + random_skewed(writer->random, 12));
    put(writer, types[random_skewed(writer->random, COUNT_OF(types))]);
    put_number(writer, " HTTP/1.1\" ", statuses[random_skewed(writer->random, COUNT_OF(statuses))]);
    put_number(writer, " ", random_skewed(writer->random, 90000));
    end_line(writer);
}

Array *generate_input(const char *kind, int records, Random *random) {
    void (*write_record)(Writer *, int) = write_prose;
    if (strcmp(kind, "mail") == 0)
        write_record = write_message;
    else if (strcmp(kind, "log") == 0)
        write_record = write_request;
    else if (strcmp(kind, "prose") != 0)
        fatal("KIND must be mail, log or prose, not '%s'", kind);

    Writer writer = {random, new_array(), new_string("", 0), {""}};
    for (int record = 0; record < records; record++)
        write_record(&writer, record);
    release_string(writer.line);
    return writer.lines;
}
