/*
 * A link grammar parser. Each word demands links to its left and right, and a parse meets every
 * demand with links that do not cross. The methods are those of Sleator and Temperley, "Parsing
 * English with a Link Grammar", and Grinberg, Lafferty and Sleator, "A Robust Parsing Algorithm for
 * Link Grammars".
 */
#ifndef LINK_H
#define LINK_H

#include <stdbool.h>

#include "../common/support.h"

enum { MAX_WORDS = 64, MAX_WORD_LENGTH = 23, MAX_TEXT = MAX_WORDS * (MAX_WORD_LENGTH + 1) };

typedef enum { LEFT, RIGHT } Side;

/* pool.c: blocks have no headers, so whoever frees one must give its size. */
enum { GRAIN = 8, SMALL_GRAINS = 16 };

typedef struct {
    struct FreeBlock *small[SMALL_GRAINS + 1]; /* by size in grains */
    struct FreeBlock *large;                   /* in order of address */
    struct Slab *slabs;
    size_t in_use;
} Pool;

void *pool_take(Pool *pool, size_t size);
void pool_give(Pool *pool, void *block, size_t size);
void pool_release(Pool *pool);

/* grammar.c */
typedef enum {
    NOUN,
    NAME,
    SUBJECT_PRONOUN,
    OBJECT_PRONOUN,
    ARTICLE,
    SINGULAR_DETERMINER,
    PLURAL_DETERMINER,
    ADJECTIVE,
    INTENSIFIER,
    FREQUENCY,
    INTRANSITIVE,
    TRANSITIVE,
    GIVING,
    SAYING,
    WANTING,
    MODAL,
    PREPOSITION,
    SUBORDINATOR,
    RELATIVE,
    CLASS_COUNT
} ClassId;

/* The forms of a noun are BARE and WITH_S. An adjective's WITH_S is its adverb. */
typedef enum { BARE, WITH_S, WITH_ED, WITH_ING, FORM_COUNT } Form;

typedef struct {
    const char *stems; /* with a space after each */
    struct {
        const char *suffix, *formula;
    } forms[FORM_COUNT];
} WordClass;

typedef struct {
    const char *word, *formula;
} Definition;

extern const WordClass word_classes[CLASS_COUNT];
extern const Definition definitions[]; /* up to one with no word */

#define WALL "<wall>"

/* dictionary.c */
typedef struct Formula {
    enum { CONNECTOR, ALL, ANY } kind; /* ALL of no operands demands nothing */
    int cost;
    Side side;
    bool multiple;
    char name[4];
    struct Operand *operands;
} Formula;

typedef struct Operand {
    const Formula *formula;
    struct Operand *next;
} Operand;

typedef struct Entry {
    char word[MAX_WORD_LENGTH + 1];
    Operand *senses;
    struct Entry *children[2];
} Entry;

typedef struct {
    Pool pool;
    Entry *root;
    int entry_count;
} Dictionary;

void load_dictionary(Dictionary *dictionary);
const Entry *look_up(const Dictionary *dictionary, const char *word);

/* disjunct.c: a disjunct is one way to satisfy a word's formula. */
typedef struct Connector {
    const char *name;       /* capitals, then a subscript */
    struct Connector *next; /* the one that links nearer to the word */
    unsigned char bucket;   /* a hash of the capitals */
    bool multiple;          /* may make several links */
    short nearest;          /* it can link to no word nearer than this one */
    unsigned serial;        /* hashed in place of its address */
} Connector;

enum { CONNECTOR_BUCKETS = 32 };

typedef struct Disjunct {
    struct Disjunct *next;
    Connector *sides[2];
    int cost;
} Disjunct;

typedef struct {
    Pool *pool;
    int length; /* the wall is word 0 */
    const Entry *entries[MAX_WORDS];
    Disjunct *disjuncts[MAX_WORDS];
} Sentence;

bool connectors_match(const Connector *a, const Connector *b);
void build_disjuncts(Sentence *sentence);
int count_disjuncts(const Sentence *sentence);
void free_disjunct(Pool *pool, Disjunct *disjunct);
void free_disjuncts(Sentence *sentence);

/* prune.c: drops disjuncts that no linkage can use. */
typedef struct Candidate {
    const Connector *connector;
    const Disjunct *disjunct;
    struct Candidate *next;
} Candidate;

typedef struct {
    Candidate *buckets[CONNECTOR_BUCKETS];
} ConnectorSet;

void set_add(Pool *pool, ConnectorSet *set, const Connector *connector, const Disjunct *disjunct);
void set_clear(Pool *pool, ConnectorSet *set);
void prune(Sentence *sentence, bool may_skip);

/* count.c */
typedef struct {
    int words[2];
    const Connector *connectors[2];
} Link;

typedef struct {
    int link_count, cost;
    Link links[2 * MAX_WORDS];
} Linkage;

typedef struct Parser Parser;

Parser *open_parser(const Sentence *sentence);
void close_parser(Parser *parser);
/* Counts the linkages that leave out just `skips` words, up to a billion. */
int64_t count_linkages(Parser *parser, int skips);
void extract_linkage(Parser *parser, int skips, int64_t index, Linkage *linkage);

/* linkage.c: checks a sample of the linkages, and folds the best into the digest. */
uint64_t choose_linkage(Parser *parser, const Sentence *sentence, int skips, int64_t count,
                        uint64_t digest);

/* generate.c */
typedef struct Writer Writer;

Writer *open_writer(int seed);
void close_writer(Writer *writer);
/* Writes a sentence of `least` to `most` words. With `slip`, one word is out of place. */
const char *write_sentence(Writer *writer, int least, int most, bool slip);

#endif
