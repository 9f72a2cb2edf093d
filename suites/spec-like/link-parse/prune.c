/*
 * Pruning sweeps the sentence to and fro until nothing changes. The first kind asks only that some
 * word on the proper side has a mate for each connector. The second also minds where the mate is.
 */
#include <string.h>

#include "link.h"

void set_add(Pool *pool, ConnectorSet *set, const Connector *connector, const Disjunct *disjunct) {
    Candidate *candidate = pool_take(pool, sizeof *candidate);
    *candidate = (Candidate){connector, disjunct, set->buckets[connector->bucket]};
    set->buckets[connector->bucket] = candidate;
}

void set_clear(Pool *pool, ConnectorSet *set) {
    for (int i = 0; i < CONNECTOR_BUCKETS; i++) {
        for (Candidate *candidate; (candidate = set->buckets[i]) != NULL;) {
            set->buckets[i] = candidate->next;
            pool_give(pool, candidate, sizeof *candidate);
        }
    }
}

static bool has_name(const ConnectorSet *set, const Connector *connector) {
    for (const Candidate *candidate = set->buckets[connector->bucket]; candidate != NULL;
         candidate = candidate->next)
        if (strcmp(candidate->connector->name, connector->name) == 0)
            return true;
    return false;
}

static bool has_mate(const ConnectorSet *set, const Connector *connector) {
    for (const Candidate *candidate = set->buckets[connector->bucket]; candidate != NULL;
         candidate = candidate->next)
        if (connectors_match(candidate->connector, connector))
            return true;
    return false;
}

/* The direction from a word to those that its connectors on `side` reach. */
static int step_of(Side side) {
    return side == LEFT ? -1 : 1;
}

static bool in_sentence(const Sentence *sentence, int word) {
    return word >= 0 && word < sentence->length;
}

static void drop(Sentence *sentence, Disjunct **link) {
    Disjunct *disjunct = *link;
    *link = disjunct->next;
    free_disjunct(sentence->pool, disjunct);
}

static bool sweep_names(Sentence *sentence, Side side) {
    ConnectorSet offered = {{NULL}};
    bool changed = false;
    for (int word = side == LEFT ? 0 : sentence->length - 1; in_sentence(sentence, word);
         word -= step_of(side)) {
        for (Disjunct **link = &sentence->disjuncts[word]; *link != NULL;) {
            const Connector *connector = (*link)->sides[side];
            while (connector != NULL && has_mate(&offered, connector))
                connector = connector->next;
            if (connector == NULL) {
                link = &(*link)->next;
            } else {
                drop(sentence, link);
                changed = true;
            }
        }
        for (const Disjunct *disjunct = sentence->disjuncts[word]; disjunct != NULL;
             disjunct = disjunct->next)
            for (const Connector *connector = disjunct->sides[!side]; connector != NULL;
                 connector = connector->next)
                if (!has_name(&offered, connector))
                    set_add(sentence->pool, &offered, connector, disjunct);
    }
    set_clear(sentence->pool, &offered);
    return changed;
}

typedef struct {
    const Sentence *sentence;
    Side side;
    bool may_skip, changed;
    ConnectorSet *offered; /* by each word that the sweep has passed */
} Sweep;

/*
 * One end of a link must be its disjunct's farthest connector. Neighbours link by their nearest
 * connectors. Other words cannot both do so, unless the words between may be skipped.
 */
static bool can_link(const Sweep *sweep, int word, const Connector *connector, bool farthest,
                     int other) {
    int step = step_of(sweep->side);
    for (const Candidate *candidate = sweep->offered[other].buckets[connector->bucket];
         candidate != NULL; candidate = candidate->next) {
        const Connector *mate = candidate->connector;
        if (!farthest && mate != candidate->disjunct->sides[!sweep->side])
            continue;
        if (sweep->side == LEFT ? mate->nearest > word : mate->nearest < word)
            continue;
        bool both_nearest = connector->next == NULL && mate->next == NULL;
        if (other == word + step
                ? !both_nearest
                : both_nearest && !connector->multiple && !mate->multiple && !sweep->may_skip)
            continue;
        if (connectors_match(connector, mate))
            return true;
    }
    return false;
}

/* Moves out the bounds of a list of connectors, and tells whether all stay inside the sentence. */
static bool tighten(Sweep *sweep, int word, Connector *connector, bool farthest) {
    int step = step_of(sweep->side), other = connector->nearest;
    if (connector->next != NULL) {
        if (!tighten(sweep, word, connector->next, false))
            return false;
        int beyond = connector->next->nearest + step;
        other = sweep->side == LEFT ? MIN(other, beyond) : MAX(other, beyond);
    }
    while (in_sentence(sweep->sentence, other) &&
           !can_link(sweep, word, connector, farthest, other))
        other += step;
    sweep->changed |= other != connector->nearest;
    connector->nearest = (short)other;
    return in_sentence(sweep->sentence, other);
}

static bool sweep_places(Sentence *sentence, Side side, bool may_skip) {
    size_t size = sentence->length * sizeof(ConnectorSet);
    Sweep sweep = {sentence, side, may_skip, false,
                   memset(pool_take(sentence->pool, size), 0, size)};
    for (int word = side == LEFT ? 0 : sentence->length - 1; in_sentence(sentence, word);
         word -= step_of(side)) {
        for (Disjunct **link = &sentence->disjuncts[word], *disjunct; (disjunct = *link) != NULL;) {
            if (disjunct->sides[side] != NULL &&
                !tighten(&sweep, word, disjunct->sides[side], true)) {
                drop(sentence, link);
                continue;
            }
            for (const Connector *connector = disjunct->sides[!side]; connector != NULL;
                 connector = connector->next)
                set_add(sentence->pool, &sweep.offered[word], connector, disjunct);
            link = &disjunct->next;
        }
    }
    for (int word = 0; word < sentence->length; word++)
        set_clear(sentence->pool, &sweep.offered[word]);
    pool_give(sentence->pool, sweep.offered, size);
    return sweep.changed;
}

void prune(Sentence *sentence, bool may_skip) {
    sweep_names(sentence, LEFT);
    for (Side side = RIGHT; sweep_names(sentence, side);)
        side = !side;
    sweep_places(sentence, LEFT, may_skip);
    for (Side side = RIGHT; sweep_places(sentence, side, may_skip);)
        side = !side;
}
