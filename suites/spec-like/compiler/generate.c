/* Writes source to compile. Its loops are short and it calls only leaves, so it always ends. */
#include "compiler.h"

enum { TABLES = 6, COUNTERS = 8, LEAVES = 4, MAX_NESTING = 3 };

static const char *const locals[] = {"x",     "limit", "total", "mask", "offset", "best",  "n",
                                     "carry", "width", "key",   "low",  "high",   "delta", "flags"};
static const char *const operators[] = {"+", "-", "&", "*", "|", "^", ">>", "<<", "/", "%"};
static const char *const comparisons[] = {"==", "<", "!=", ">", ">=", "<="};
static const int numbers[] = {1, 2, 0, 4, 8, 3, 16, 255, 7, 10, 31, 100, 1024, 65535};

typedef struct {
    Text *out;
    Random *random;
    int branchiness; /* the percentage of statements that branch */
    int locals, loops, callable;
} Author;

#define ROLL(bound) random_below(author->random, bound)
#define ONE_OF(array) (array)[random_skewed(author->random, COUNT_OF(array))]

static void write_variable(Author *author) {
    int roll = ROLL(10), which = ROLL(roll == 0 ? COUNTERS : TABLES);
    if (roll == 0)
        text_format(author->out, "counter%d", which);
    else if (roll == 1 && author->loops > 0)
        text_format(author->out, "table%d[i%d + 1]", which, author->loops);
    else if (roll <= 2)
        text_format(author->out, "table%d[%s & 15]", which, locals[ROLL(author->locals)]);
    else
        text_append(author->out, locals[ROLL(author->locals)]);
}

static void write_test(Author *author, int depth);

static void write_expression(Author *author, int depth) {
    int roll = ROLL(depth == 0 ? 6 : 24);
    if (roll < 2) {
        text_format(author->out, "%d", ONE_OF(numbers));
    } else if (roll < 6) {
        write_variable(author);
    } else if (roll == 6) {
        text_append(author->out, ROLL(2) ? "-" : "~");
        write_variable(author);
    } else {
        bool is_choice = roll == 7, is_call = roll == 8 && author->callable > 0;
        if (is_call)
            text_format(author->out, "step%d", ROLL(author->callable));
        text_append(author->out, "(");
        if (is_choice) {
            write_test(author, 0);
            text_append(author->out, " ? ");
        }
        write_expression(author, depth - 1);
        text_format(author->out, " %s ", is_choice ? ":" : is_call ? "," : ONE_OF(operators));
        write_expression(author, ROLL(depth));
        text_append(author->out, ")");
    }
}

static void write_test(Author *author, int depth) {
    int roll = ROLL(8);
    if (roll == 0)
        text_append(author->out, "!");
    write_variable(author);
    if (roll > 1) {
        text_format(author->out, " %s ", ONE_OF(comparisons));
        write_expression(author, depth);
    }
    if (ROLL(4) == 0) {
        text_append(author->out, ROLL(2) ? " && " : " || ");
        write_test(author, 0);
    }
}

/* Writes statements up to the brace that closes a block. */
static void write_block(Author *author, int statements, int nesting) {
    int outer_locals = author->locals;
    while (statements-- > 0) {
        int roll = nesting < MAX_NESTING ? ROLL(100) : 100;
        if (roll < author->branchiness) {
            text_append(author->out, "if (");
            write_test(author, 1);
            text_append(author->out, ") {\n");
            write_block(author, 1 + ROLL(2), nesting + 1);
            if (ROLL(3) == 0) {
                text_append(author->out, "else { // the other case\n");
                write_block(author, 1 + ROLL(2), nesting + 1);
            }
        } else if (roll < author->branchiness + 10) {
            int i = ++author->loops;
            if (ROLL(3) == 0)
                text_format(author->out, "int i%d = 2;\nwhile (i%d) {\ni%d -= 1;\n", i, i, i);
            else
                text_format(author->out, "for (int i%d = 0; i%d < 3; i%d += 1) {\n", i, i, i);
            write_block(author, 1 + ROLL(4), nesting + 1);
            author->loops--;
        } else {
            bool declares = author->locals < COUNT_OF(locals) && ROLL(4) == 0;
            if (declares)
                text_format(author->out, "int %s", locals[author->locals]);
            else
                write_variable(author);
            text_format(author->out, " %s= ", declares || ROLL(2) ? "" : ONE_OF(operators));
            write_expression(author, 1 + ROLL(3));
            text_format(author->out, ";\n");
            author->locals += declares;
        }
    }
    if (nesting == 0 || ROLL(32) == 0)
        text_format(author->out, "return x + %s;\n", locals[author->locals - 1]);
    else if (author->loops > 0 && ROLL(8) == 0)
        text_format(author->out, ROLL(2) ? "break;\n" : "continue;\n");
    text_append(author->out, "}\n");
    author->locals = outer_locals;
}

void generate_source(Text *source, Random *random, int functions, int statements, int branchiness) {
    Author author = {source, random, branchiness, MAX_ARGUMENTS, 0, 0};
    for (int i = 0; i < TABLES; i++)
        text_format(source, "int table%d[16];\n", i);
    for (int i = 0; i < COUNTERS; i++)
        text_format(source, "int counter%d;\n", i);
    for (int i = 0; i < functions; i++) {
        author.callable = i < LEAVES ? 0 : LEAVES;
        text_format(source, "int step%d(int x, int limit) {\n", i);
        write_block(&author, 1 + (i < LEAVES ? 0 : random_below(random, statements)), 0);
    }
}
