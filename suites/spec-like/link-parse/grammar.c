/*
 * A small grammar of English.
 *
 * A connector is a name and a side, `+` for right and `-` for left; with `@` it may link many
 * times. Connectors side by side are all needed, the earlier linking nearer. `|` parts
 * alternatives, braces make a formula optional, brackets make it costly, and `<name>` stands for a
 * definition.
 *
 *   W  wall to clause     X  punctuation        S  subject            Q  subject of a question
 *   O  object             D  determiner         A  adjective          N  noun before a noun
 *   J  after preposition  M  noun to modifier   V  verb to modifier   E  adverb before verb
 *   G  degree             R  relative clause    U  relative subject   B  noun to its gap
 *   C  inner clause       F  opening phrase     I  infinitive         T  to, or that
 *   P  after be or have   K  either side of and
 */
#include "link.h"

/* clang-format off */
const Definition definitions[] = {
    {"<opens>", "{@F-} Wd- | C- | [Rn-]"},
    {"<object>", "O- | J- | Kl+ | Kr-"},
    {"<one>", "Ss+ <opens> | Qs- | <object>"},
    {"<many>", "Sp+ <opens> | Qp- | <object>"},
    {"<before>", "{[@N-]} {@A-}"},
    {"<after>", "{@V+}"},
    {"<plain>", "{@E-} (Sp- | U- Bp- | I- | [Wi-])"},
    {"<third>", "{@E-} (Ss- | U- Bs-)"},
    {"<past>", "{@E-} (S- | U- B- | Ph-)"},
    {"<going>", "{@E-} (Pg- | Mg-)"},
    {"<passive>", "{@E-} (Pv- | Mv-) <after>"},
    {"<takes>", "(O+ | B-) <after>"},
    {"<gives>", "O+ {O+} <after> | B- {O+} <after>"},
    {"<says>", "<after> (Th+ | [C+])"},
    {"<wants>", "{O+} To+"},
    {"<is>", "{Eb+} (Pa+ | Pg+ | Pv+ | [Pp+] | O+ <after>)"},
    {WALL, "W+ Xe+"},
    {".", "Xe-"},
    {"?", "Xe-"},
    {",", "Xc-"},
    {"and", "Kl- Kr+ <many> | V- C+"},
    {"to", "To- I+"},
    {"that", "Th- C+"},
    {"not", "Eb-"},
    {"is", "(<third> | Wq- Qs+) <is>"},
    {"was", "(<third> | Wq- Qs+) <is>"},
    {"are", "({@E-} (Sp- | U- Bp-) | Wq- Qp+) <is>"},
    {"were", "({@E-} (Sp- | U- Bp-) | Wq- Qp+) <is>"},
    {"has", "<third> (Ph+ | <takes>)"},
    {"have", "<plain> (Ph+ | <takes>)"},
    {"they", "Sp+ <opens> | Qp-"},
    {NULL, NULL},
};

#define VERB(complement, others) \
    {{"", "<plain> " complement}, {"s", "<third> " complement}, \
     {"ed", "<past> " complement others}, {"ing", "<going> " complement others}}

const WordClass word_classes[CLASS_COUNT] = {
    [NOUN] = {
        "report farmer garden record teacher window market answer river doctor order letter horse "
        "paint engineer village mark painter ticket question bridge sailor plant kitchen train "
        "neighbor guard island lawyer signal museum student cook harbor picture visit merchant "
        "engine attack forest pilot book castle design soldier basket claim station film writer "
        "offer valley machine hand tower need driver cottage work road judge park meadow ",
        {{"", "<before> Ds- {@M+} {R+ Bs+} <one> | N+"},
         {"s", "<before> {Dp-} {@M+} {R+ Bp+} <many>"}}},
    [NAME] = {"maria tom helen oscar ruth ivan clara victor nina ", {{"", "<one> | [N+]"}}},
    [SUBJECT_PRONOUN] = {"she he ", {{"", "Ss+ <opens> | Qs-"}}},
    [OBJECT_PRONOUN] = {"them him her us me ", {{"", "<object>"}}},
    [ARTICLE] = {"the their her our his my ", {{"", "D+"}}},
    [SINGULAR_DETERMINER] = {"a this that every each one ", {{"", "Ds+"}}},
    [PLURAL_DETERMINER] = {"some these many those several two ", {{"", "Dp+ | [<many>]"}}},
    [ADJECTIVE] = {
        "quiet strange clear bright careful slow warm recent proud honest calm rough quick narrow "
        "clean famous patient bold cheap polite deep sudden eager firm ",
        {{"", "{G-} (A+ | Pa- <after>)"}, {"ly", "{G-} (E+ | V- | Eb- | {Xc+} F+)"}}},
    [INTENSIFIER] = {"very rather quite too ", {{"", "G+"}}},
    [FREQUENCY] = {"often never always also seldom still ", {{"", "E+ | Eb-"}}},
    [INTRANSITIVE] = {
        "work walk wait talk return travel sail appear cook shout listen train answer jump paint "
        "rest park remain wander ",
        VERB("<after>", "")},
    [TRANSITIVE] = {
        "visit follow record paint help answer order guard mark question clean open report repair "
        "plant attack design film train cook collect book need signal warn lift park calm ",
        VERB("<takes>", " | <passive> | [A+]")},
    [GIVING] = {"offer show hand mail award order ", VERB("<gives>", "")},
    [SAYING] = {"claim report explain insist answer doubt suggest warn ", VERB("<says>", "")},
    [WANTING] = {"want need expect ask intend order ", VERB("<wants>", "")},
    [MODAL] = {"will can should must might did ", {{"", "(S- | U- B- | Wq- Q+) {Eb+} I+"}}},
    [PREPOSITION] = {
        "in of with on for at from to near by after under behind before about across ",
        {{"", "J+ (Mp- | V- | Pp- | {Xc+} F+)"}}},
    [SUBORDINATOR] = {
        "when because if after while before although until ", {{"", "C+ (V- | {Xc+} F+)"}}},
    [RELATIVE] = {"that which who ", {{"", "R- (U+ | C+)"}}},
};
/* clang-format on */
