/* Tokens to trees, by recursive descent. Names are resolved on the way. */
#include "compiler.h"

static Node *expression(Lexer *lexer);
static Node *statement(Lexer *lexer);

static void require(const Lexer *lexer, bool holds, const char *what) {
    if (!holds)
        fatal("line %d: expected %s", lexer->line, what);
}

static bool accept(Lexer *lexer, int token) {
    if (lexer->token != token)
        return false;
    next_token(lexer);
    return true;
}

static void expect(Lexer *lexer, const char *punctuation) {
    require(lexer, accept(lexer, *punctuation), punctuation);
}

static Node *new_node(Lexer *lexer, NodeKind kind) {
    Node *node = unit_allocate(lexer->unit, sizeof *node);
    node->kind = kind;
    return node;
}

static Node *operation(Lexer *lexer, NodeKind kind, Op op, Node *left, Node *right) {
    Node *node = new_node(lexer, kind);
    node->as.operation.op = op;
    node->as.operation.left = left;
    node->as.operation.right = right;
    return node;
}

static Symbol *declare(Lexer *lexer) {
    require(lexer, accept(lexer, T_INT) && lexer->token == T_NAME, "a declaration");
    Symbol *symbol = unit_allocate(lexer->unit, sizeof *symbol);
    symbol->name = lexer->as.name;
    symbol->shadowed = symbol->name->binding;
    symbol->older = lexer->unit->newest;
    lexer->unit->newest = symbol->name->binding = symbol;
    if (lexer->unit->function != NULL)
        symbol->as.reg = lexer->unit->function->register_count++;
    next_token(lexer);
    return symbol;
}

static void close_scope(Lexer *lexer, const Symbol *outer) {
    for (; lexer->unit->newest != outer; lexer->unit->newest = lexer->unit->newest->older)
        lexer->unit->newest->name->binding = lexer->unit->newest->shadowed;
}

static Node *name_use(Lexer *lexer) {
    require(lexer, lexer->token == T_NAME && lexer->as.name->binding, "a known name");
    Symbol *symbol = lexer->as.name->binding;
    Node *node = new_node(lexer, symbol->kind == FUNCTION ? CALL : VARIABLE);
    node->as.use.symbol = symbol;
    next_token(lexer);
    if (symbol->kind == FUNCTION) {
        for (int i = 0; i < symbol->as.function->parameter_count; i++) {
            expect(lexer, i == 0 ? "(" : ",");
            node->as.use.operands[i] = expression(lexer);
        }
        expect(lexer, ")");
    } else if (symbol->kind == GLOBAL && accept(lexer, '[')) {
        node->as.use.operands[0] = expression(lexer);
        expect(lexer, "]");
    }
    return node;
}

static Node *unary(Lexer *lexer) {
    if (lexer->token == T_NAME)
        return name_use(lexer);
    Lexer first = *lexer;
    next_token(lexer);
    Node *node;
    switch (first.token) {
    case T_NUMBER:
        node = new_node(lexer, NUMBER);
        node->as.number = first.as.number;
        return node;
    case '(':
        node = expression(lexer);
        expect(lexer, ")");
        return node;
    case '!':
        node = unary(lexer);
        return operation(lexer, OPERATION, OP_EQ, node, new_node(lexer, NUMBER));
    case '~': return operation(lexer, OPERATION, OP_COMPLEMENT, unary(lexer), NULL);
    default:
        require(lexer, first.token == T_OPERATOR && first.as.op == OP_SUB, "an expression");
        return operation(lexer, OPERATION, OP_NEGATE, unary(lexer), NULL);
    }
}

static Node *binary(Lexer *lexer, int weakest) {
    static const int precedence[] = {
        [OP_OR] = 3,  [OP_XOR] = 4,  [OP_AND] = 5,  [OP_EQ] = 6,  [OP_NE] = 6,  [OP_LT] = 7,
        [OP_GE] = 7,  [OP_GT] = 7,   [OP_LE] = 7,   [OP_SHL] = 8, [OP_SHR] = 8, [OP_ADD] = 9,
        [OP_SUB] = 9, [OP_MUL] = 10, [OP_DIV] = 10, [OP_REM] = 10};
    Node *left = unary(lexer);
    for (;;) {
        int token = lexer->token;
        Op op = token == T_OPERATOR ? lexer->as.op : OP_MOVE;
        int strength = token == T_OR ? 1 : token == T_AND ? 2 : precedence[op];
        if (strength < weakest)
            return left;
        next_token(lexer);
        NodeKind kind = token == T_OR ? LOGICAL_OR : token == T_AND ? LOGICAL_AND : OPERATION;
        left = operation(lexer, kind, op, left, binary(lexer, strength + 1));
    }
}

static Node *expression(Lexer *lexer) {
    Node *test = binary(lexer, 1);
    if (!accept(lexer, '?'))
        return test;
    Node *node = new_node(lexer, CONDITIONAL);
    node->as.choice.test = test;
    node->as.choice.then = expression(lexer);
    expect(lexer, ":");
    node->as.choice.otherwise = expression(lexer);
    return node;
}

/* An assignment, which may declare its target, and the punctuation that ends it. */
static Node *assignment(Lexer *lexer, const char *end) {
    Node *target;
    if (lexer->token == T_INT) {
        target = new_node(lexer, VARIABLE);
        target->as.use.symbol = declare(lexer);
    } else {
        target = name_use(lexer);
    }
    require(lexer, target->kind == VARIABLE && lexer->token == T_ASSIGN, "an assignment");
    Op op = lexer->as.op;
    next_token(lexer);
    Node *node = operation(lexer, ASSIGNMENT, op, target, expression(lexer));
    expect(lexer, end);
    return node;
}

static Node *statement(Lexer *lexer) {
    int token = lexer->token;
    if (token == T_INT || token == T_NAME)
        return assignment(lexer, ";");

    Symbol *outer = lexer->unit->newest;
    Node *node = NULL;
    next_token(lexer);
    switch (token) {
    case '{':
        node = new_node(lexer, COMPOUND);
        for (Node **link = &node->as.child; !accept(lexer, '}'); link = &(*link)->next)
            *link = statement(lexer);
        break;
    case T_IF:
        node = new_node(lexer, IF);
        node->as.choice.test = unary(lexer);
        node->as.choice.then = statement(lexer);
        if (accept(lexer, T_ELSE))
            node->as.choice.otherwise = statement(lexer);
        break;
    case T_WHILE:
        node = new_node(lexer, LOOP);
        node->as.loop.test = unary(lexer);
        node->as.loop.body = statement(lexer);
        break;
    case T_FOR:
        node = new_node(lexer, LOOP);
        expect(lexer, "(");
        node->as.loop.start = assignment(lexer, ";");
        node->as.loop.test = expression(lexer);
        expect(lexer, ";");
        node->as.loop.step = assignment(lexer, ")");
        node->as.loop.body = statement(lexer);
        break;
    case T_RETURN:
        node = new_node(lexer, RETURN);
        node->as.child = expression(lexer);
        expect(lexer, ";");
        break;
    default:
        require(lexer, token == T_BREAK || token == T_CONTINUE, "a statement");
        node = new_node(lexer, token == T_BREAK ? BREAK : CONTINUE);
        expect(lexer, ";");
    }
    close_scope(lexer, outer);
    return node;
}

static Function *function_definition(Lexer *lexer, Symbol *symbol) {
    Function *function = unit_allocate(lexer->unit, sizeof *function);
    symbol->kind = FUNCTION;
    symbol->as.function = lexer->unit->function = function;
    function->symbol = symbol;
    do
        declare(lexer);
    while (++function->parameter_count < MAX_ARGUMENTS && accept(lexer, ','));
    expect(lexer, ")");
    function->body = statement(lexer);
    close_scope(lexer, symbol);
    lexer->unit->function = NULL;
    return function;
}

/* Reads declarations up to the end of the next function. Returns null when there is none left. */
Function *parse_next_function(Lexer *lexer) {
    while (lexer->token != T_END) {
        Symbol *symbol = declare(lexer);
        if (accept(lexer, '('))
            return function_definition(lexer, symbol);
        symbol->kind = GLOBAL;
        symbol->as.global.address = lexer->unit->memory_size;
        symbol->as.global.size = 1;
        if (accept(lexer, '[')) {
            symbol->as.global.size = lexer->as.number;
            require(lexer, accept(lexer, T_NUMBER) && accept(lexer, ']'), "a size");
        }
        lexer->unit->memory_size += symbol->as.global.size;
        expect(lexer, ";");
    }
    return NULL;
}
