/*
 * Parses made-up English sentences with a link grammar.
 *
 * Arguments: SEED, then SENTENCES WORDS SLIPS for each batch. Its sentences have from WORDS / 2 to
 * WORDS words, and in SLIPS of them two words have changed places.
 */
#include <ctype.h>
#include <stdio.h>

#include "link.h"

enum { MAX_SKIPS = 2 };

typedef struct {
    int words, disjuncts, survivors;
    int by_skips[MAX_SKIPS + 2]; /* the last counts sentences with no linkage */
    int64_t linkages;
    uint64_t digest;
} Tally;

static void add_word(Sentence *sentence, const Dictionary *dictionary, const char *word) {
    if (sentence->length == MAX_WORDS)
        fatal("a sentence has too many words");
    if ((sentence->entries[sentence->length++] = look_up(dictionary, word)) == NULL)
        fatal("'%s' is not in the dictionary", word);
}

static void read_sentence(Sentence *sentence, const Dictionary *dictionary, const char *text) {
    add_word(sentence, dictionary, WALL);
    while (*text != '\0') {
        char word[MAX_WORD_LENGTH + 1];
        int length = 0;
        while (length < MAX_WORD_LENGTH && isalpha((unsigned char)*text))
            word[length++] = (char)tolower((unsigned char)*text++);
        if (length == 0)
            word[length++] = *text++;
        word[length] = '\0';
        if (word[0] != ' ')
            add_word(sentence, dictionary, word);
    }
}

/* Tries skipping from `least` to `most` words. Returns the number that works, or most + 1. */
static int parse(Sentence *sentence, int least, int most, Tally *tally) {
    build_disjuncts(sentence);
    tally->disjuncts += count_disjuncts(sentence);
    prune(sentence, most > 0);
    tally->survivors += count_disjuncts(sentence);

    Parser *parser = open_parser(sentence);
    int skips = least;
    int64_t count = 0;
    while (skips <= most && (count = count_linkages(parser, skips)) == 0)
        skips++;
    tally->linkages += count;
    tally->digest = digest_word(digest_word(tally->digest, skips), count);
    tally->digest = choose_linkage(parser, sentence, skips, count, tally->digest);
    close_parser(parser);
    free_disjuncts(sentence);
    return skips;
}

static uint64_t run_batch(const Dictionary *dictionary, Pool *pool, Writer *writer,
                          char **arguments, uint64_t digest) {
    int sentences = parse_argument(arguments[0], "SENTENCES", 1, 10000);
    int words = parse_argument(arguments[1], "WORDS", 6, MAX_WORDS - 1);
    int slips = parse_argument(arguments[2], "SLIPS", 0, sentences);
    Tally tally = {.digest = digest};
    for (int i = 0; i < sentences; i++) {
        bool slip = i * slips % sentences < slips;
        const char *text = write_sentence(writer, words / 2, words, slip);
        if (i == sentences - 1)
            printf("\"%s\"\n", text);
        Sentence sentence = {.pool = pool};
        read_sentence(&sentence, dictionary, text);
        int skips = parse(&sentence, 0, 0, &tally);
        if (skips > 0 && !slip)
            fatal("no linkage for \"%s\"", text);
        if (skips > 0)
            skips = parse(&sentence, 1, MAX_SKIPS, &tally);
        tally.by_skips[skips]++;
        tally.words += sentence.length - 1;
        if (pool->in_use != 0)
            fatal("parsing \"%s\" leaked memory", text);
    }
    printf("%d words, %d disjuncts pruned to %d, %lld linkages\n", tally.words, tally.disjuncts,
           tally.survivors, (long long)tally.linkages);
    printf("%d sentences parse whole, %d less one word, %d less two, %d not at all\n",
           tally.by_skips[0], tally.by_skips[1], tally.by_skips[2], tally.by_skips[3]);
    return digest_word(tally.digest, tally.survivors);
}

int main(int argc, char **argv) {
    if (argc < 5 || argc % 3 != 2)
        fatal("arguments: SEED, then SENTENCES WORDS SLIPS for each batch");
    Writer *writer = open_writer(parse_argument(argv[1], "SEED", 0, MAX_SEED));
    Dictionary dictionary;
    load_dictionary(&dictionary);
    printf("%d entries in the dictionary\n", dictionary.entry_count);

    Pool pool = {.slabs = NULL};
    uint64_t digest = DIGEST_START;
    for (int i = 2; i < argc; i += 3)
        digest = run_batch(&dictionary, &pool, writer, argv + i, digest);
    print_digest(digest);

    pool_release(&pool);
    pool_release(&dictionary.pool);
    close_writer(writer);
    return 0;
}
