/*
 * An optimising compiler for a C-like language with one type, a 32-bit integer that wraps. Each
 * function in turn is parsed to a tree, lowered to three-address code, improved, and written out as
 * assembly.
 */
#ifndef COMPILER_H
#define COMPILER_H

#include <stdbool.h>

#include "../common/support.h"

enum { NONE = -1, MAX_ARGUMENTS = 2, MACHINE_REGISTERS = 6, NAME_BUCKETS = 256 };

typedef enum {
    /* dest = op a */
    OP_MOVE,
    OP_NEGATE,
    OP_COMPLEMENT,
    /* dest = a op b */
    OP_ADD,
    OP_SUB,
    OP_MUL,
    OP_DIV,
    OP_REM,
    OP_AND,
    OP_OR,
    OP_XOR,
    OP_SHL,
    OP_SHR,
    OP_EQ,
    OP_NE,
    OP_LT,
    OP_GE,
    OP_GT,
    OP_LE,
    OP_PARAMETER, /* dest = parameter number a */
    OP_LOAD,      /* dest = symbol[a] */
    OP_STORE,     /* symbol[a] = b */
    OP_CALL,      /* dest = symbol(a, b) */
    OP_BRANCH,    /* to the first successor if a condition b, else to the second */
    OP_JUMP,
    OP_RETURN
} Op;

#define IS_COMPARISON(op) ((op) >= OP_EQ && (op) <= OP_LE)
#define HAS_EFFECT(op) ((op) >= OP_STORE)

/* Punctuation stands for itself. */
enum {
    T_END = 256,
    T_NUMBER,
    T_NAME,
    T_OPERATOR,
    T_ASSIGN,
    T_AND,
    T_OR,
    T_INT,
    T_IF,
    T_ELSE,
    T_WHILE,
    T_FOR,
    T_BREAK,
    T_CONTINUE,
    T_RETURN
};

typedef struct Name {
    struct Name *next; /* in its hash bucket */
    struct Symbol *binding;
    int token; /* T_NAME or a keyword */
    char text[];
} Name;

typedef struct Symbol {
    enum { LOCAL, GLOBAL, FUNCTION } kind;
    Name *name;
    struct Symbol *shadowed, *older;
    union {
        int reg;
        struct {
            int address, size;
        } global;
        struct Function *function;
    } as;
} Symbol;

typedef enum {
    NUMBER,
    VARIABLE,
    CALL,
    OPERATION,
    LOGICAL_AND,
    LOGICAL_OR,
    CONDITIONAL,
    ASSIGNMENT,
    COMPOUND,
    IF,
    LOOP,
    BREAK,
    CONTINUE,
    RETURN
} NodeKind;

typedef struct Node {
    NodeKind kind;
    struct Node *next; /* statement */
    union {
        int32_t number;
        struct {
            Symbol *symbol;
            struct Node *operands[MAX_ARGUMENTS];
        } use; /* an index, or arguments */
        struct {
            Op op;
            struct Node *left, *right;
        } operation;
        struct {
            struct Node *test, *then, *otherwise;
        } choice;
        struct {
            struct Node *start, *test, *step, *body;
        } loop;
        struct Node *child;
    } as;
} Node;

typedef struct {
    enum { ABSENT, CONSTANT, REGISTER } kind;
    int32_t value;
} Operand;

typedef struct Insn {
    struct Insn *previous, *next;
    Op op;
    int dest; /* a register, or NONE */
    Operand a, b;
    union {
        Symbol *symbol;
        Op condition;
    } as;
} Insn;

typedef struct Block {
    struct Block *next; /* in the layout */
    struct Block *successors[2];
    Insn *first, *last;
    int label, loop_depth, predecessors;
    uint64_t *live_in, *live_out; /* a bit for each register */
} Block;

typedef struct Function {
    Symbol *symbol;
    Node *body;
    Block *entry;
    int parameter_count, register_count;
} Function;

/* A source file, and all that is made from it. */
typedef struct {
    struct Chunk *chunks;
    char *free_space, *limit;
    Name *names[NAME_BUCKETS];
    Function *function; /* the one being parsed */
    Symbol *newest;     /* of the symbols in scope */
    int memory_size, label_count;
} Unit;

typedef struct {
    char *chars;
    int length, capacity;
} Text;

typedef struct {
    Unit *unit;
    const char *cursor;
    int line, token;
    union {
        int32_t number;
        Name *name;
        Op op;
    } as;
} Lexer;

/* storage.c. What unit_allocate returns is zeroed, and lasts until unit_release. */
void *unit_allocate(Unit *unit, size_t size);
void unit_release(Unit *unit);
void text_format(Text *text, const char *format, ...);
void text_append(Text *text, const char *string);
void text_number(Text *text, const char *prefix, int number);
void insert_insn(Block *block, Insn *insn, Insn *before);
void remove_insn(Block *block, Insn *insn);

/* The passes, in order. Those that return a number return how much they changed. */
void generate_source(Text *source, Random *random, int functions, int statements, int branchiness);
void start_lexer(Lexer *lexer, Unit *unit, const char *source);
void next_token(Lexer *lexer);
Function *parse_next_function(Lexer *lexer);
void lower_function(Unit *unit, Function *function);
int simplify_flow(Function *function);
int number_values(Unit *unit, Function *function);
int remove_dead_code(Unit *unit, Function *function);
int schedule_blocks(Function *function);
int allocate_registers(Unit *unit, Function *function);
void emit_function(Text *assembly, const Function *function);

/* run.c */
int32_t evaluate(Op op, int32_t a, int32_t b);
uint64_t run_function(const Unit *unit, const Function *function);

static inline Operand constant(int32_t value) {
    return (Operand){CONSTANT, value};
}

static inline Operand in_register(int reg) {
    return (Operand){REGISTER, reg};
}

static inline bool same(Operand a, Operand b) {
    return a.kind == b.kind && a.value == b.value;
}

/* Comparisons are listed in opposite pairs. */
static inline Op opposite(Op comparison) {
    return (Op)(OP_EQ + ((comparison - OP_EQ) ^ 1));
}

#define SET_WORDS(count) (((count) + 63) / 64)
#define SET_HAS(set, i) ((set)[(i) >> 6] >> ((i)&63) & 1)
#define SET_ADD(set, i) ((set)[(i) >> 6] |= (uint64_t)1 << ((i)&63))
#define SET_REMOVE(set, i) ((set)[(i) >> 6] &= ~((uint64_t)1 << ((i)&63)))

#endif
