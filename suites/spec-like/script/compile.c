/*
 * Compiles a script in one pass. Statements are `my`, `sub`, `if`, `while`, `for`, `last`, `next`,
 * `return`, assignments and expressions. Names must be declared before they are used. Variables
 * declared outside any sub are global, and the first of them, `input`, holds the lines to work on.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "lex.h"
#include "script.h"

#define MAX_NAMES 256

typedef struct {
    Token spelling;
    const Sub *sub; /* the one that it names, or the one that owns its slot */
    int slot;       /* -1 for a sub */
} Name;

typedef struct {
    const Op *start;
    Op *exits[16];
    int exit_count;
} Loop;

typedef struct {
    Lexer lexer;
    Program *program;
    Sub *sub;
    Loop *loop;
    const Op *label; /* the latest place that a jump leads to */
    Name names[MAX_NAMES];
    int name_count;
} Compiler;

typedef struct {
    const char *symbol;
    int precedence;
    Handler *run;
    int operand;
} Infix;

static const Infix infixes[] = {
    {"||", 1, op_or, 0},
    {"&&", 2, op_and, 0},
    {"==", 3, op_compare, EQUAL},
    {"!=", 3, op_compare, LESS | GREATER},
    {"<", 3, op_compare, LESS},
    {"<=", 3, op_compare, LESS | EQUAL},
    {">", 3, op_compare, GREATER},
    {">=", 3, op_compare, GREATER | EQUAL},
    {"<=>", 3, op_order, 0},
    {"=~", 3, op_match, 0},
    {".", 4, op_join, 2},
    {"+", 5, op_arithmetic, ADD},
    {"-", 5, op_arithmetic, SUBTRACT},
    {"*", 6, op_arithmetic, MULTIPLY},
    {"/", 6, op_arithmetic, DIVIDE},
    {"%", 6, op_arithmetic, REMAINDER},
};

/* In the order of Operator. */
static const char *const assignments[] = {"=", "+=", "-=", "*=", "/=", "%=", ".=", "||="};

static void expression(Compiler *compiler);
static void statement(Compiler *compiler);

static Op *here(const Compiler *compiler) {
    return &compiler->program->ops[compiler->program->op_count];
}

static Op *emit(Compiler *compiler, Handler *run, int operand) {
    Op *op = here(compiler);
    if (++compiler->program->op_count == MAX_OPS)
        syntax_error(&compiler->lexer, "the script is too long");
    compiler->sub->op_count++;
    *op = (Op){.run = run, .operand = operand};
    return op;
}

static void emit_constant(Compiler *compiler, Value value) {
    emit(compiler, op_constant, 0)->as.constant = value;
}

static void land(Compiler *compiler, Op *jump) {
    compiler->label = jump->as.target = here(compiler);
}

static void declare(Compiler *compiler, Token spelling, const Sub *sub, int slot) {
    if (compiler->name_count == MAX_NAMES)
        syntax_error(&compiler->lexer, "too many names");
    compiler->names[compiler->name_count++] = (Name){spelling, sub, slot};
}

static int declare_variable(Compiler *compiler, Token spelling) {
    declare(compiler, spelling, compiler->sub, compiler->sub->slot_count);
    return compiler->sub->slot_count++;
}

static const Name *find_name(const Compiler *compiler, const char *text, int length) {
    for (int i = compiler->name_count - 1; i >= 0; i--) {
        const Token *spelling = &compiler->names[i].spelling;
        if (spelling->length == length && memcmp(spelling->text, text, length) == 0)
            return &compiler->names[i];
    }
    return NULL;
}

static void load_name(Compiler *compiler, const char *text, int length) {
    const Name *name = find_name(compiler, text, length);
    if (name == NULL)
        fatal("%s:%d: '%.*s' is not declared", compiler->lexer.path, compiler->lexer.line, length,
              text);
    else if (name->slot < 0)
        emit_constant(compiler, (Value){SUB, {.sub = name->sub}});
    else
        emit(compiler, name->sub == compiler->sub ? op_local : op_global, name->slot);
}

/* In a string, $name and $1 stand for their values. */
static void string_literal(Compiler *compiler, Token token) {
    const char *next = token.text + 1, *end = token.text + token.length - 1;
    int parts = 0;
    do {
        int length = *next == '$' ? name_length(next + 1) : 0;
        if (length > 0 && isdigit((unsigned char)next[1])) {
            emit(compiler, op_group, next[1] - '0');
            next += 2;
        } else if (length > 0) {
            load_name(compiler, next + 1, length);
            next += 1 + length;
        } else {
            String *text = new_string("", 0);
            while (next < end && (*next != '$' || name_length(next + 1) == 0)) {
                char c = *next++;
                if (c == '\\' && (c = *next++) == 'n')
                    c = '\n';
                text = append_text(text, &c, 1);
            }
            emit_constant(compiler, string_value(text));
        }
        parts++;
    } while (next < end);
    if (parts > 1 || here(compiler)[-1].run != op_constant)
        emit(compiler, op_join, parts);
}

static void regex_literal(Compiler *compiler) {
    bool any_case;
    Token pattern = take_regex(&compiler->lexer, &any_case);
    Regex *regex = compile_regex(pattern.text, pattern.length, any_case);
    regex->next = compiler->program->regexes;
    compiler->program->regexes = regex;
    emit_constant(compiler, (Value){REGEX, {.regex = regex}});
}

static int expression_list(Compiler *compiler, const char *closer, bool in_pairs) {
    int count = 0;
    while (!accept(&compiler->lexer, closer)) {
        if (count > 0)
            expect(&compiler->lexer, ",");
        expression(compiler);
        if (in_pairs) {
            expect(&compiler->lexer, ":");
            expression(compiler);
        }
        count++;
    }
    return count;
}

static void name_or_builtin(Compiler *compiler, Token name) {
    const Builtin *builtin = NULL;
    if (find_name(compiler, name.text, name.length) == NULL)
        builtin = find_builtin(name.text, name.length);
    if (builtin == NULL) {
        load_name(compiler, name.text, name.length);
        return;
    }
    expect(&compiler->lexer, "(");
    int count = expression_list(compiler, ")", false);
    int most = (int)strlen(builtin->parameters);
    if (count < builtin->required || count > most)
        syntax_error(&compiler->lexer, "wrong number of arguments");
    for (; count < most; count++)
        emit_constant(compiler, nil());
    emit(compiler, op_builtin, count)->as.builtin = builtin;
}

static void primary(Compiler *compiler) {
    Lexer *lexer = &compiler->lexer;
    Token token = lexer->token;
    if (token.text[0] == '/') {
        regex_literal(compiler);
    } else if (accept(lexer, "(")) {
        expression(compiler);
        expect(lexer, ")");
    } else if (accept(lexer, "[")) {
        emit(compiler, op_array, expression_list(compiler, "]", false));
    } else if (accept(lexer, "{")) {
        emit(compiler, op_hash, expression_list(compiler, "}", true));
    } else if (accept(lexer, "nil")) {
        emit_constant(compiler, nil());
    } else if (token.kind == T_NAME) {
        name_or_builtin(compiler, expect_name(lexer));
    } else {
        if (token.kind == T_NUMBER)
            emit_constant(compiler, number_value(strtol(token.text, NULL, 10)));
        else if (token.kind == T_STRING)
            string_literal(compiler, token);
        else if (token.kind == T_GROUP)
            emit(compiler, op_group, token.text[1] - '0');
        else
            syntax_error(lexer, "expected a value");
        advance(lexer);
    }
}

static void unary(Compiler *compiler) {
    Lexer *lexer = &compiler->lexer;
    if (accept(lexer, "!")) {
        unary(compiler);
        emit(compiler, op_not, 0);
        return;
    }
    if (accept(lexer, "-")) {
        emit_constant(compiler, number_value(0));
        unary(compiler);
        emit(compiler, op_arithmetic, SUBTRACT);
        return;
    }
    primary(compiler);
    for (;;) {
        if (accept(lexer, "(")) {
            emit(compiler, op_call, expression_list(compiler, ")", false));
        } else if (accept(lexer, "[")) {
            expression(compiler);
            expect(lexer, "]");
            emit(compiler, op_element, 0);
        } else {
            return;
        }
    }
}

static const Infix *find_infix(const Lexer *lexer) {
    for (int i = 0; i < COUNT_OF(infixes); i++)
        if (looking_at(lexer, infixes[i].symbol))
            return &infixes[i];
    return NULL;
}

static void binary(Compiler *compiler, int above) {
    unary(compiler);
    for (const Infix *infix; (infix = find_infix(&compiler->lexer)) && infix->precedence > above;) {
        advance(&compiler->lexer);
        if (infix->run == op_and || infix->run == op_or) {
            Op *skip = emit(compiler, infix->run, 0);
            binary(compiler, infix->precedence);
            land(compiler, skip);
        } else {
            binary(compiler, infix->precedence);
            emit(compiler, infix->run, infix->operand);
        }
    }
}

static void expression(Compiler *compiler) {
    binary(compiler, 0);
    if (accept(&compiler->lexer, "?")) {
        Op *otherwise = emit(compiler, op_jump_unless, 0);
        expression(compiler);
        expect(&compiler->lexer, ":");
        Op *done = emit(compiler, op_jump, 0);
        land(compiler, otherwise);
        expression(compiler);
        land(compiler, done);
    }
}

/* The left side has been compiled as a load, which is taken back and made a store. */
static void assignment(Compiler *compiler, Operator operator) {
    Op load = here(compiler)[-1];
    Handler *store = load.run == op_local     ? op_set_local
                     : load.run == op_global  ? op_set_global
                     : load.run == op_element ? op_set_element
                                              : NULL;
    if (store == NULL || compiler->label == here(compiler))
        syntax_error(&compiler->lexer, "this cannot be assigned to");
    compiler->program->op_count--;
    expression(compiler);
    emit(compiler, store, load.operand)->operator= operator;
}

static void expression_statement(Compiler *compiler) {
    expression(compiler);
    for (int i = 0; i < COUNT_OF(assignments); i++) {
        if (accept(&compiler->lexer, assignments[i])) {
            assignment(compiler, (Operator)i);
            return;
        }
    }
    emit(compiler, op_discard, 0);
}

static void block(Compiler *compiler) {
    int outer_names = compiler->name_count;
    expect(&compiler->lexer, "{");
    while (!accept(&compiler->lexer, "}"))
        statement(compiler);
    compiler->name_count = outer_names;
}

static void if_statement(Compiler *compiler) {
    expression(compiler);
    Op *skip = emit(compiler, op_jump_unless, 0);
    block(compiler);
    if (accept(&compiler->lexer, "else")) {
        Op *done = emit(compiler, op_jump, 0);
        land(compiler, skip);
        if (accept(&compiler->lexer, "if"))
            if_statement(compiler);
        else
            block(compiler);
        skip = done;
    }
    land(compiler, skip);
}

static void loop_body(Compiler *compiler, const Op *start, Op *test) {
    Loop loop = {start, {test}, 1}, *outer = compiler->loop;
    compiler->loop = &loop;
    block(compiler);
    emit(compiler, op_jump, 0)->as.target = start;
    for (int i = 0; i < loop.exit_count; i++)
        land(compiler, loop.exits[i]);
    compiler->loop = outer;
}

static void while_statement(Compiler *compiler) {
    const Op *start = here(compiler);
    expression(compiler);
    loop_body(compiler, start, emit(compiler, op_jump_unless, 0));
}

/* The two slots after the variable's hold the array and the position in it. */
static void for_statement(Compiler *compiler) {
    Token name = expect_name(&compiler->lexer);
    expect(&compiler->lexer, "in");
    expression(compiler);
    int slot = declare_variable(compiler, name);
    compiler->sub->slot_count += 2;
    emit(compiler, op_set_local, slot + 1);
    emit_constant(compiler, number_value(0));
    emit(compiler, op_set_local, slot + 2);
    Op *test = emit(compiler, op_iterate, slot);
    loop_body(compiler, test, test);
    compiler->name_count--;
}

static void loop_jump(Compiler *compiler, bool leaves) {
    Loop *loop = compiler->loop;
    if (loop == NULL || loop->exit_count == COUNT_OF(loop->exits))
        syntax_error(&compiler->lexer, "no loop to leave, or too many ways out of it");
    else if (leaves)
        loop->exits[loop->exit_count++] = emit(compiler, op_jump, 0);
    else
        emit(compiler, op_jump, 0)->as.target = loop->start;
}

static void variables(Compiler *compiler) {
    do {
        Token name = expect_name(&compiler->lexer);
        if (accept(&compiler->lexer, "="))
            expression(compiler);
        else
            emit_constant(compiler, nil());
        emit(compiler, op_set_local, declare_variable(compiler, name));
    } while (accept(&compiler->lexer, ","));
}

static void statement(Compiler *compiler) {
    Lexer *lexer = &compiler->lexer;
    if (accept(lexer, "if")) {
        if_statement(compiler);
    } else if (accept(lexer, "while")) {
        while_statement(compiler);
    } else if (accept(lexer, "for")) {
        for_statement(compiler);
    } else {
        if (accept(lexer, "my")) {
            variables(compiler);
        } else if (accept(lexer, "last")) {
            loop_jump(compiler, true);
        } else if (accept(lexer, "next")) {
            loop_jump(compiler, false);
        } else if (accept(lexer, "return")) {
            expression(compiler);
            emit(compiler, op_return, 0);
        } else {
            expression_statement(compiler);
        }
        expect(lexer, ";");
    }
}

static void begin_sub(Compiler *compiler) {
    Program *program = compiler->program;
    if (program->sub_count == MAX_SUBS)
        syntax_error(&compiler->lexer, "too many subs");
    compiler->sub = &program->subs[program->sub_count++];
    *compiler->sub = (Sub){here(compiler), 0, 0, 0};
}

static void end_sub(Compiler *compiler) {
    emit_constant(compiler, nil());
    emit(compiler, op_return, 0);
    compiler->sub = &compiler->program->subs[0];
}

static void sub_definition(Compiler *compiler) {
    Lexer *lexer = &compiler->lexer;
    Op *skip = emit(compiler, op_jump, 0);
    begin_sub(compiler);
    declare(compiler, expect_name(lexer), compiler->sub, -1);
    int outer_names = compiler->name_count;
    expect(lexer, "(");
    while (!accept(lexer, ")")) {
        if (compiler->sub->parameter_count++ > 0)
            expect(lexer, ",");
        declare_variable(compiler, expect_name(lexer));
    }
    block(compiler);
    end_sub(compiler);
    compiler->name_count = outer_names;
    land(compiler, skip);
}

Program *compile(const char *path, const char *source) {
    Program *program = checked_malloc(sizeof *program);
    program->op_count = program->sub_count = 0;
    program->regexes = NULL;
    Compiler compiler = {.lexer = {path, source, 1, {T_END, source, 0}}, .program = program};
    begin_sub(&compiler);
    compiler.sub->parameter_count = 1;
    declare_variable(&compiler, (Token){T_NAME, "input", 5});

    advance(&compiler.lexer);
    while (compiler.lexer.token.kind != T_END) {
        if (accept(&compiler.lexer, "sub"))
            sub_definition(&compiler);
        else
            statement(&compiler);
    }
    end_sub(&compiler);
    return program;
}

void free_program(Program *program) {
    for (int i = 0; i < program->op_count; i++)
        if (program->ops[i].run == op_constant)
            release(program->ops[i].as.constant);
    for (Regex *regex = program->regexes, *next; regex != NULL; regex = next) {
        next = regex->next;
        free_regex(regex);
    }
    free(program);
}
