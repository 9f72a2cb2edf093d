/* Writes sentences from a phrase-structure grammar that the link grammar should accept. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "link.h"

enum { MAX_STEMS = 96 };

typedef struct {
    const char *stem; /* up to a space or the end */
    const char *suffix;
} Token;

struct Writer {
    Random random;
    int stem_counts[CLASS_COUNT];
    const char *stems[CLASS_COUNT][MAX_STEMS];
    int length, target; /* phrases stop growing as the length nears the target */
    Token tokens[MAX_WORDS];
    char text[MAX_TEXT];
};

Writer *open_writer(int seed) {
    Writer *writer = checked_calloc(1, sizeof *writer);
    writer->random = random_from_seed(seed);
    for (ClassId id = 0; id < CLASS_COUNT; id++)
        for (const char *stem = word_classes[id].stems; *stem != '\0'; stem = strchr(stem, ' ') + 1)
            writer->stems[id][writer->stem_counts[id]++] = stem;
    return writer;
}

void close_writer(Writer *writer) {
    free(writer);
}

static bool chance(Writer *writer, int percent) {
    return random_below(&writer->random, 100) < percent;
}

static bool grows(Writer *writer, int percent) {
    return writer->length + 3 < writer->target && chance(writer, percent);
}

static void put(Writer *writer, Token token) {
    if (writer->length < MAX_WORDS)
        writer->tokens[writer->length] = token;
    writer->length++;
}

static void literal(Writer *writer, const char *text) {
    put(writer, (Token){text, ""});
}

static void word(Writer *writer, ClassId id, Form form) {
    const char *stem = writer->stems[id][random_skewed(&writer->random, writer->stem_counts[id])];
    put(writer, (Token){stem, word_classes[id].forms[form].suffix});
}

static void clause(Writer *writer);
static void predicate(Writer *writer, bool plural);
static void object(Writer *writer);

static void prepositional_phrase(Writer *writer) {
    word(writer, PREPOSITION, BARE);
    object(writer);
}

static void adjective(Writer *writer) {
    if (chance(writer, 15))
        word(writer, INTENSIFIER, BARE);
    word(writer, ADJECTIVE, BARE);
}

static void noun_phrase(Writer *writer, bool plural) {
    if (!plural && chance(writer, 15)) {
        word(writer, NAME, BARE);
        return;
    }
    if (chance(writer, 55))
        word(writer, ARTICLE, BARE);
    else if (!plural || chance(writer, 50))
        word(writer, plural ? PLURAL_DETERMINER : SINGULAR_DETERMINER, BARE);
    while (grows(writer, 25))
        adjective(writer);
    if (chance(writer, 12))
        word(writer, NOUN, BARE);
    word(writer, NOUN, plural ? WITH_S : BARE);

    if (grows(writer, 28)) {
        prepositional_phrase(writer);
    } else if (grows(writer, 8)) {
        word(writer, TRANSITIVE, WITH_ING);
        object(writer);
    } else if (grows(writer, 14)) {
        word(writer, RELATIVE, BARE);
        predicate(writer, plural);
    } else if (grows(writer, 8)) {
        if (chance(writer, 60))
            word(writer, RELATIVE, BARE);
        noun_phrase(writer, chance(writer, 40));
        word(writer, TRANSITIVE, WITH_ED);
    }
}

static void object(Writer *writer) {
    if (chance(writer, 10))
        word(writer, OBJECT_PRONOUN, BARE);
    else
        noun_phrase(writer, chance(writer, 40));
    if (grows(writer, 7)) {
        literal(writer, "and");
        noun_phrase(writer, chance(writer, 40));
    }
}

static void verb_phrase(Writer *writer, Form form) {
    if (chance(writer, 12))
        word(writer, FREQUENCY, BARE);
    if (grows(writer, 15)) {
        word(writer, SAYING, form);
        if (chance(writer, 70))
            literal(writer, "that");
        clause(writer);
        return;
    }
    if (grows(writer, 15)) {
        word(writer, WANTING, form);
        if (chance(writer, 40))
            object(writer);
        literal(writer, "to");
        verb_phrase(writer, BARE);
        return;
    }
    if (grows(writer, 12)) {
        word(writer, GIVING, form);
        object(writer);
        object(writer);
    } else if (chance(writer, 70)) {
        word(writer, TRANSITIVE, form);
        object(writer);
    } else {
        word(writer, INTRANSITIVE, form);
    }
    if (chance(writer, 12))
        word(writer, ADJECTIVE, WITH_S);
    while (grows(writer, 35))
        prepositional_phrase(writer);
    if (grows(writer, 35)) {
        word(writer, SUBORDINATOR, BARE);
        clause(writer);
    }
}

static void predicate(Writer *writer, bool plural) {
    switch (random_below(&writer->random, 8)) {
    case 0:
        word(writer, MODAL, BARE);
        if (chance(writer, 25))
            literal(writer, "not");
        verb_phrase(writer, BARE);
        break;
    case 1:
        literal(writer, plural ? "have" : "has");
        verb_phrase(writer, WITH_ED);
        break;
    case 2:
        literal(writer, plural ? "are" : "is");
        if (chance(writer, 50))
            adjective(writer);
        else
            verb_phrase(writer, WITH_ING);
        break;
    case 3:
        literal(writer, plural ? "were" : "was");
        word(writer, TRANSITIVE, WITH_ED);
        if (grows(writer, 70))
            prepositional_phrase(writer);
        break;
    case 4:
    case 5: verb_phrase(writer, WITH_ED); break;
    default: verb_phrase(writer, plural ? BARE : WITH_S);
    }
}

static void clause(Writer *writer) {
    bool plural = chance(writer, 40);
    if (chance(writer, 80))
        noun_phrase(writer, plural);
    else if (plural)
        literal(writer, "they");
    else
        word(writer, SUBJECT_PRONOUN, BARE);
    predicate(writer, plural);
}

static void sentence(Writer *writer) {
    if (chance(writer, 10)) {
        word(writer, MODAL, BARE);
        noun_phrase(writer, chance(writer, 40));
        verb_phrase(writer, BARE);
        literal(writer, "?");
        return;
    }
    if (grows(writer, 15)) {
        prepositional_phrase(writer);
        literal(writer, ",");
    } else if (grows(writer, 15)) {
        word(writer, SUBORDINATOR, BARE);
        clause(writer);
        literal(writer, ",");
    }
    clause(writer);
    literal(writer, ".");
}

const char *write_sentence(Writer *writer, int least, int most, bool slip) {
    writer->target = most;
    do {
        writer->length = 0;
        sentence(writer);
    } while (writer->length < least || writer->length > most);
    if (slip) {
        Token *pair = &writer->tokens[random_below(&writer->random, writer->length - 2)],
              first = pair[0];
        pair[0] = pair[1];
        pair[1] = first;
    }
    char *out = writer->text;
    for (const Token *token = writer->tokens; token < writer->tokens + writer->length; token++) {
        if (out > writer->text && isalpha((unsigned char)token->stem[0]))
            *out++ = ' ';
        for (const char *s = token->stem; *s != ' ' && *s != '\0'; s++)
            *out++ = *s;
        for (const char *s = token->suffix; *s != '\0'; s++)
            *out++ = *s;
    }
    *out = '\0';
    writer->text[0] = (char)toupper((unsigned char)writer->text[0]);
    return writer->text;
}
