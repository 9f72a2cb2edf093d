/* Reads the grammar's formulas, and keeps every form of every word in a search tree. */
#include <ctype.h>
#include <string.h>

#include "link.h"

typedef struct {
    Dictionary *dictionary;
    const char *next;
} Reader;

const Entry *look_up(const Dictionary *dictionary, const char *word) {
    const Entry *entry = dictionary->root;
    for (int order; entry != NULL && (order = strcmp(word, entry->word)) != 0;)
        entry = entry->children[order > 0];
    return entry;
}

static Operand *new_operand(Dictionary *dictionary, const Formula *formula, Operand *next) {
    Operand *operand = pool_take(&dictionary->pool, sizeof *operand);
    *operand = (Operand){formula, next};
    return operand;
}

static void define(Dictionary *dictionary, const char *word, const Formula *formula) {
    Entry **link = &dictionary->root;
    for (int order; *link != NULL && (order = strcmp(word, (*link)->word)) != 0;)
        link = &(*link)->children[order > 0];
    if (*link == NULL) {
        *link = pool_take(&dictionary->pool, sizeof(Entry));
        **link = (Entry){.senses = NULL};
        strcpy((*link)->word, word);
        dictionary->entry_count++;
    }
    (*link)->senses = new_operand(dictionary, formula, (*link)->senses);
}

static Formula *new_formula(Reader *reader, Formula contents) {
    Formula *formula = pool_take(&reader->dictionary->pool, sizeof *formula);
    *formula = contents;
    return formula;
}

static bool accept(Reader *reader, char symbol) {
    while (*reader->next == ' ')
        reader->next++;
    if (*reader->next != symbol)
        return false;
    reader->next++;
    return true;
}

static void expect(Reader *reader, char symbol) {
    if (!accept(reader, symbol))
        fatal("the grammar lacks '%c' before '%s'", symbol, reader->next);
}

static const Formula *read_connector(Reader *reader) {
    Formula *formula =
        new_formula(reader, (Formula){.kind = CONNECTOR, .multiple = accept(reader, '@')});
    for (size_t i = 0; i + 1 < sizeof formula->name && isalpha((unsigned char)*reader->next); i++)
        formula->name[i] = *reader->next++;
    formula->side = accept(reader, '-') ? LEFT : RIGHT;
    if (formula->side == RIGHT)
        expect(reader, '+');
    return formula;
}

static const Formula *read_reference(Reader *reader) {
    char name[MAX_WORD_LENGTH + 1] = "<";
    for (int i = 1; i < MAX_WORD_LENGTH - 1 && islower((unsigned char)*reader->next); i++)
        name[i] = *reader->next++;
    expect(reader, '>');
    const Entry *entry = look_up(reader->dictionary, strcat(name, ">"));
    if (entry == NULL)
        fatal("the grammar does not define %s", name);
    return entry->senses->formula;
}

static Formula *read_alternatives(Reader *reader, char closer);

static const Formula *read_term(Reader *reader) {
    if (accept(reader, '<'))
        return read_reference(reader);
    if (accept(reader, '('))
        return read_alternatives(reader, ')');
    if (accept(reader, '[')) {
        Formula *costly = read_alternatives(reader, ']');
        costly->cost++;
        return costly;
    }
    if (accept(reader, '{')) {
        Formula *optional = read_alternatives(reader, '}');
        const Formula *nothing = new_formula(reader, (Formula){.kind = ALL});
        optional->operands = new_operand(reader->dictionary, nothing, optional->operands);
        return optional;
    }
    return read_connector(reader);
}

static const Formula *read_sequence(Reader *reader) {
    Operand *first = NULL, **last = &first;
    do {
        *last = new_operand(reader->dictionary, read_term(reader), NULL);
        last = &(*last)->next;
        reader->next += strspn(reader->next, " ");
    } while (*reader->next != '\0' && strchr("|)]}", *reader->next) == NULL);
    if (first->next == NULL)
        return first->formula;
    return new_formula(reader, (Formula){.kind = ALL, .operands = first});
}

static Formula *read_alternatives(Reader *reader, char closer) {
    Formula *formula = new_formula(reader, (Formula){.kind = ANY});
    do {
        const Formula *alternative = read_sequence(reader);
        formula->operands = new_operand(reader->dictionary, alternative, formula->operands);
    } while (accept(reader, '|'));
    expect(reader, closer);
    return formula;
}

static const Formula *read_formula(Dictionary *dictionary, const char *text) {
    return read_alternatives(&(Reader){dictionary, text}, '\0');
}

static void define_form(Dictionary *dictionary, const char *stems, const char *suffix,
                        const Formula *formula) {
    for (const char *end; (end = strchr(stems, ' ')) != NULL; stems = end + 1) {
        char word[MAX_WORD_LENGTH + 1];
        memcpy(word, stems, end - stems);
        strcpy(word + (end - stems), suffix);
        define(dictionary, word, formula);
    }
}

void load_dictionary(Dictionary *dictionary) {
    *dictionary = (Dictionary){.root = NULL};
    for (const Definition *definition = definitions; definition->word != NULL; definition++)
        define(dictionary, definition->word, read_formula(dictionary, definition->formula));
    for (const WordClass *class = word_classes; class < word_classes + CLASS_COUNT; class ++)
        for (Form form = BARE; form < FORM_COUNT && class->forms[form].suffix != NULL; form++)
            define_form(dictionary, class->stems, class->forms[form].suffix,
                        read_formula(dictionary, class->forms[form].formula));
}
