/*
 * A script is compiled to operations on a stack of values. Each operation holds the function that
 * carries it out, which returns the operation to run next.
 */
#ifndef SCRIPT_H
#define SCRIPT_H

#include "regex.h"

#define MAX_OPS 4096
#define MAX_SUBS 64
#define MAX_CALLS 256
#define STACK_SIZE 16384

typedef struct Machine Machine;
typedef struct Op Op;
typedef const Op *Handler(Machine *machine, const Op *op);

typedef enum {
    SET,
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    REMAINDER,
    CONCATENATE,
    SET_IF_FALSE
} Operator;

/* A comparison is the set of outcomes for which it holds. */
enum { LESS = 1, EQUAL = 2, GREATER = 4 };

typedef struct {
    const char *name;
    const char *parameters; /* a letter for each: see builtins.c */
    int required;
    Value (*run)(Machine *machine, const Value *arguments); /* those left out are nil */
} Builtin;

struct Op {
    Handler *run;
    int operand; /* a slot, a group, a count or a comparison */
    Operator operator;
    union {
        Value constant;
        const Op *target;
        const Builtin *builtin;
    } as;
};

struct Sub {
    const Op *entry;
    int parameter_count, slot_count;
    int op_count; /* which bounds how much stack it needs beyond its slots */
};

typedef struct {
    Op ops[MAX_OPS];
    Sub subs[MAX_SUBS]; /* the first is the top level, whose slots are the global variables */
    int op_count, sub_count;
    Regex *regexes;
} Program;

typedef struct {
    const Op *resume;
    Value *slots;
} Frame;

struct Machine {
    Value *top, *slots; /* the first free place on the stack, and the running sub's variables */
    int depth;
    String *subject; /* of the last match that succeeded */
    Match match;
    uint64_t digest; /* of all that the script has written */
    long written;
    Frame frames[MAX_CALLS];
    Value stack[STACK_SIZE];
};

/* compile.c */
Program *compile(const char *path, const char *source);
void free_program(Program *program);

/* run.c */
Handler op_constant, op_local, op_global, op_element, op_group, op_discard;
Handler op_set_local, op_set_global, op_set_element;
Handler op_arithmetic, op_join, op_not, op_compare, op_order, op_match, op_array, op_hash;
Handler op_jump, op_jump_unless, op_and, op_or, op_iterate, op_call, op_builtin, op_return;
Value call_sub(Machine *machine, const Sub *sub, const Value *arguments, int count);
void remember_match(Machine *machine, String *subject, const Match *match);
uint64_t run_program(const Program *program, Value input, uint64_t digest);

/* builtins.c */
const Builtin *find_builtin(const char *name, int length);
Value call_builtin(Machine *machine, const Builtin *builtin, Value *arguments);

/* input.c */
Array *generate_input(const char *kind, int records, Random *random);

#endif
