/* Expands each word's formulas into disjuncts, and drops those that repeat. */
#include <ctype.h>
#include <string.h>

#include "link.h"

enum { DUPLICATE_BUCKETS = 127 };

/* What remains to be satisfied once the current formula is. */
typedef struct Agenda {
    const Operand *operands;
    const struct Agenda *rest;
} Agenda;

/* The connectors chosen so far, the latest first. */
typedef struct Choice {
    const Formula *connector;
    const struct Choice *earlier;
} Choice;

typedef struct {
    Pool *pool;
    int word;
    unsigned connector_count;
    Disjunct *buckets[DUPLICATE_BUCKETS];
} Expansion;

/* The capitals must be the same, and the subscripts agree as far as both go. */
bool connectors_match(const Connector *a, const Connector *b) {
    const char *s = a->name, *t = b->name;
    for (; isupper((unsigned char)*s) || isupper((unsigned char)*t); s++, t++)
        if (*s != *t)
            return false;
    for (; *s != '\0' && *t != '\0'; s++, t++)
        if (*s != *t)
            return false;
    return true;
}

static Connector *new_connector(Expansion *expansion, const Formula *formula) {
    unsigned hash = 0;
    for (const char *s = formula->name; isupper((unsigned char)*s); s++)
        hash = hash * 5 + (unsigned char)*s;
    Connector *connector = pool_take(expansion->pool, sizeof *connector);
    connector->serial = ++expansion->connector_count;
    connector->name = formula->name;
    connector->next = NULL;
    connector->bucket = hash % CONNECTOR_BUCKETS;
    connector->multiple = formula->multiple;
    connector->nearest = (short)(expansion->word + (formula->side == LEFT ? -1 : 1));
    return connector;
}

static bool same_connectors(const Connector *a, const Connector *b) {
    for (; a != NULL && b != NULL; a = a->next, b = b->next)
        if (a->multiple != b->multiple || strcmp(a->name, b->name) != 0)
            return false;
    return a == b;
}

static void add_disjunct(Expansion *expansion, const Choice *choice, int cost) {
    Disjunct *disjunct = pool_take(expansion->pool, sizeof *disjunct);
    *disjunct = (Disjunct){.cost = cost};
    Connector **ends[2] = {&disjunct->sides[LEFT], &disjunct->sides[RIGHT]};
    unsigned hash = 0;
    for (; choice != NULL; choice = choice->earlier) {
        const Formula *formula = choice->connector;
        Connector *connector = new_connector(expansion, formula);
        *ends[formula->side] = connector;
        ends[formula->side] = &connector->next;
        for (const char *s = formula->name; *s != '\0'; s++)
            hash = hash * 33 + (unsigned char)*s;
    }
    Disjunct **bucket = &expansion->buckets[hash % DUPLICATE_BUCKETS];
    for (Disjunct *other = *bucket; other != NULL; other = other->next) {
        if (same_connectors(other->sides[LEFT], disjunct->sides[LEFT]) &&
            same_connectors(other->sides[RIGHT], disjunct->sides[RIGHT])) {
            other->cost = MIN(other->cost, cost);
            free_disjunct(expansion->pool, disjunct);
            return;
        }
    }
    disjunct->next = *bucket;
    *bucket = disjunct;
}

static void expand(Expansion *expansion, const Formula *formula, const Agenda *agenda,
                   const Choice *choice, int cost);

static void resume(Expansion *expansion, const Agenda *agenda, const Choice *choice, int cost) {
    while (agenda != NULL && agenda->operands == NULL)
        agenda = agenda->rest;
    if (agenda == NULL)
        add_disjunct(expansion, choice, cost);
    else
        expand(expansion, agenda->operands->formula,
               &(Agenda){agenda->operands->next, agenda->rest}, choice, cost);
}

static void expand(Expansion *expansion, const Formula *formula, const Agenda *agenda,
                   const Choice *choice, int cost) {
    cost += formula->cost;
    switch (formula->kind) {
    case CONNECTOR: resume(expansion, agenda, &(Choice){formula, choice}, cost); break;
    case ALL: resume(expansion, &(Agenda){formula->operands, agenda}, choice, cost); break;
    case ANY:
        for (const Operand *operand = formula->operands; operand != NULL; operand = operand->next)
            expand(expansion, operand->formula, agenda, choice, cost);
        break;
    }
}

void build_disjuncts(Sentence *sentence) {
    Expansion expansion = {.pool = sentence->pool};
    for (int word = 0; word < sentence->length; word++) {
        expansion.word = word;
        for (const Operand *sense = sentence->entries[word]->senses; sense != NULL;
             sense = sense->next)
            expand(&expansion, sense->formula, NULL, NULL, 0);
        sentence->disjuncts[word] = NULL;
        for (int i = 0; i < DUPLICATE_BUCKETS; i++) {
            for (Disjunct *disjunct; (disjunct = expansion.buckets[i]) != NULL;) {
                expansion.buckets[i] = disjunct->next;
                disjunct->next = sentence->disjuncts[word];
                sentence->disjuncts[word] = disjunct;
            }
        }
    }
}

int count_disjuncts(const Sentence *sentence) {
    int count = 0;
    for (int word = 0; word < sentence->length; word++)
        for (const Disjunct *disjunct = sentence->disjuncts[word]; disjunct != NULL;
             disjunct = disjunct->next)
            count++;
    return count;
}

void free_disjunct(Pool *pool, Disjunct *disjunct) {
    for (Side side = LEFT; side <= RIGHT; side++) {
        for (Connector *connector = disjunct->sides[side], *next; connector != NULL;
             connector = next) {
            next = connector->next;
            pool_give(pool, connector, sizeof *connector);
        }
    }
    pool_give(pool, disjunct, sizeof *disjunct);
}

void free_disjuncts(Sentence *sentence) {
    for (int word = 0; word < sentence->length; word++) {
        for (Disjunct *disjunct; (disjunct = sentence->disjuncts[word]) != NULL;) {
            sentence->disjuncts[word] = disjunct->next;
            free_disjunct(sentence->pool, disjunct);
        }
    }
}
