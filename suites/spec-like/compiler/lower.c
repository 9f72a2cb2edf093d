/* Trees to three-address code in a control-flow graph. */
#include "compiler.h"

typedef struct {
    Unit *unit;
    Function *function;
    Block *current, *break_to, *continue_to;
    int loop_depth;
} Builder;

static const Operand absent = {ABSENT, 0};

static Operand lower_value(Builder *builder, const Node *node);

static Block *new_block(Builder *builder) {
    Block *block = unit_allocate(builder->unit, sizeof *block);
    block->label = builder->unit->label_count++;
    return block;
}

static void begin(Builder *builder, Block *block) {
    block->loop_depth = builder->loop_depth;
    builder->current = builder->current->next = block;
}

static Insn *emit(Builder *builder, Op op, int dest, Operand a, Operand b) {
    Insn *insn = unit_allocate(builder->unit, sizeof *insn);
    insn->op = op;
    insn->dest = dest;
    insn->a = a;
    insn->b = b;
    insert_insn(builder->current, insn, NULL);
    return insn;
}

static Operand compute(Builder *builder, Op op, Operand a, Operand b, Symbol *symbol) {
    int dest = builder->function->register_count++;
    emit(builder, op, dest, a, b)->as.symbol = symbol;
    return in_register(dest);
}

/* Ends the current block with a jump, and carries on in `next`. */
static void jump(Builder *builder, Block *target, Block *next) {
    emit(builder, OP_JUMP, NONE, absent, absent);
    builder->current->successors[0] = target;
    begin(builder, next);
}

/* Goes to `yes` or `no`, and carries on in `next`. */
static void lower_test(Builder *builder, const Node *node, Block *yes, Block *no, Block *next) {
    if (node->kind == LOGICAL_AND || node->kind == LOGICAL_OR) {
        Block *second = new_block(builder);
        bool both = node->kind == LOGICAL_AND;
        lower_test(builder, node->as.operation.left, both ? second : yes, both ? no : second,
                   second);
        lower_test(builder, node->as.operation.right, yes, no, next);
        return;
    }
    emit(builder, OP_BRANCH, NONE, lower_value(builder, node), constant(0))->as.condition = OP_NE;
    builder->current->successors[0] = yes;
    builder->current->successors[1] = no;
    begin(builder, next);
}

/* A conditional expression, or the truth value of a logical one. */
static Operand lower_choice(Builder *builder, const Node *node) {
    bool is_logical = node->kind != CONDITIONAL;
    int dest = builder->function->register_count++;
    Block *yes = new_block(builder), *no = new_block(builder), *join = new_block(builder);
    lower_test(builder, is_logical ? node : node->as.choice.test, yes, no, yes);
    Operand value = is_logical ? constant(1) : lower_value(builder, node->as.choice.then);
    emit(builder, OP_MOVE, dest, value, absent);
    jump(builder, join, no);
    value = is_logical ? constant(0) : lower_value(builder, node->as.choice.otherwise);
    emit(builder, OP_MOVE, dest, value, absent);
    jump(builder, join, join);
    return in_register(dest);
}

static Operand lower_value(Builder *builder, const Node *node) {
    if (node == NULL)
        return absent;
    Operand a, b;
    switch (node->kind) {
    case NUMBER: return constant(node->as.number);
    case VARIABLE:
    case CALL:
        if (node->as.use.symbol->kind == LOCAL)
            return in_register(node->as.use.symbol->as.reg);
        a = lower_value(builder, node->as.use.operands[0]);
        b = lower_value(builder, node->as.use.operands[1]);
        return compute(builder, node->kind == CALL ? OP_CALL : OP_LOAD, a, b, node->as.use.symbol);
    case OPERATION:
        a = lower_value(builder, node->as.operation.left);
        b = lower_value(builder, node->as.operation.right);
        return compute(builder, node->as.operation.op, a, b, NULL);
    default: return lower_choice(builder, node);
    }
}

static void lower_assignment(Builder *builder, Op op, const Node *target, const Node *source) {
    Symbol *symbol = target->as.use.symbol;
    Operand value = lower_value(builder, source);
    if (symbol->kind == LOCAL) {
        if (op != OP_MOVE)
            value = compute(builder, op, in_register(symbol->as.reg), value, NULL);
        emit(builder, OP_MOVE, symbol->as.reg, value, absent);
        return;
    }
    Operand index = lower_value(builder, target->as.use.operands[0]);
    if (op != OP_MOVE)
        value = compute(builder, op, compute(builder, OP_LOAD, index, absent, symbol), value, NULL);
    emit(builder, OP_STORE, NONE, index, value)->as.symbol = symbol;
}

static void lower_statements(Builder *builder, const Node *node);

/* The test is copied to the bottom, so that each trip takes one branch. */
static void lower_loop(Builder *builder, const Node *node) {
    Block *outer_break = builder->break_to, *outer_continue = builder->continue_to;
    Block *body = new_block(builder), *step = new_block(builder), *done = new_block(builder);
    lower_statements(builder, node->as.loop.start);
    builder->loop_depth++;
    lower_test(builder, node->as.loop.test, body, done, body);
    builder->break_to = done;
    builder->continue_to = step;
    lower_statements(builder, node->as.loop.body);
    jump(builder, step, step);
    lower_statements(builder, node->as.loop.step);
    builder->loop_depth--;
    lower_test(builder, node->as.loop.test, body, done, done);
    builder->break_to = outer_break;
    builder->continue_to = outer_continue;
}

static void lower_statements(Builder *builder, const Node *node) {
    for (; node != NULL; node = node->next) {
        switch (node->kind) {
        case ASSIGNMENT:
            lower_assignment(builder, node->as.operation.op, node->as.operation.left,
                             node->as.operation.right);
            break;
        case COMPOUND: lower_statements(builder, node->as.child); break;
        case IF: {
            Block *yes = new_block(builder), *no = new_block(builder), *join = new_block(builder);
            lower_test(builder, node->as.choice.test, yes, no, yes);
            lower_statements(builder, node->as.choice.then);
            jump(builder, join, no);
            lower_statements(builder, node->as.choice.otherwise);
            jump(builder, join, join);
            break;
        }
        case LOOP: lower_loop(builder, node); break;
        case RETURN:
            emit(builder, OP_RETURN, NONE, lower_value(builder, node->as.child), absent);
            begin(builder, new_block(builder));
            break;
        default:
            if (builder->loop_depth == 0)
                fatal("%s: break or continue outside a loop",
                      builder->function->symbol->name->text);
            jump(builder, node->kind == BREAK ? builder->break_to : builder->continue_to,
                 new_block(builder));
        }
    }
}

void lower_function(Unit *unit, Function *function) {
    Builder builder = {.unit = unit, .function = function};
    builder.current = function->entry = new_block(&builder);
    for (int i = 0; i < function->parameter_count; i++)
        emit(&builder, OP_PARAMETER, i, constant(i), absent);
    lower_statements(&builder, function->body);
    emit(&builder, OP_RETURN, NONE, constant(0), absent);
}
