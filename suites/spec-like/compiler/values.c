/*
 * Value numbering along each chain of blocks with one way in: propagates copies and constants,
 * applies algebraic identities and reuses common subexpressions. A clock ticks at each instruction,
 * and a definition is usable while nothing that it read has been written since.
 */
#include "compiler.h"

enum { TABLE_SIZE = 128, ALIAS_SETS = 31 };

typedef struct {
    struct {
        const Insn *insn;
        int time;
    } * written; /* for each register */
    const Insn *available[TABLE_SIZE];
    int stored_at[ALIAS_SETS];
    int chain_start, called_at;
} Values;

static bool changed_since(const Values *values, Operand operand, int time) {
    return operand.kind == REGISTER && values->written[operand.value].time >= time;
}

/* The instruction that would compute an operand again here, if there is one. */
static const Insn *definition(const Values *values, Operand operand) {
    if (operand.kind != REGISTER || values->written[operand.value].time <= values->chain_start)
        return NULL;
    const Insn *insn = values->written[operand.value].insn;
    int time = values->written[operand.value].time;
    if (HAS_EFFECT(insn->op) || changed_since(values, insn->a, time) ||
        changed_since(values, insn->b, time))
        return NULL;
    if (insn->op == OP_LOAD &&
        (values->called_at > time ||
         values->stored_at[insn->as.symbol->as.global.address % ALIAS_SETS] > time))
        return NULL;
    return insn;
}

static bool propagate(const Values *values, Operand *operand) {
    const Insn *source = definition(values, *operand);
    if (source == NULL || source->op != OP_MOVE)
        return false;
    *operand = source->a;
    return true;
}

static bool rewrite(Insn *insn, Op op, Operand a, Operand b) {
    insn->op = op;
    insn->a = a;
    insn->b = b;
    return true;
}

static bool copy(Insn *insn, Operand source) {
    return rewrite(insn, OP_MOVE, source, (Operand){ABSENT, 0});
}

static bool simplify_with_constant(Insn *insn, int32_t c, const Insn *inner) {
    Op op = insn->op;
    bool nests = inner != NULL && inner->op == op && inner->b.kind == CONSTANT;
    switch (op) {
    case OP_SUB: return rewrite(insn, OP_ADD, insn->a, constant(evaluate(OP_NEGATE, c, 0)));
    case OP_MUL:
        if (c > 0 && (c & (c - 1)) == 0) {
            int shift = 0;
            while (c >> shift != 1)
                shift++;
            return rewrite(insn, OP_SHL, insn->a, constant(shift));
        }
        /* fall through */
    case OP_AND:
        if (c == 0)
            return copy(insn, constant(0));
        break;
    case OP_ADD:
    case OP_OR:
    case OP_XOR:
        if (c == 0)
            return copy(insn, insn->a);
        break;
    case OP_SHL:
    case OP_SHR:
        if (nests && (c & 31) + (inner->b.value & 31) < 32)
            return rewrite(insn, op, inner->a, constant((c & 31) + (inner->b.value & 31)));
        return (c & 31) == 0 && copy(insn, insn->a);
    case OP_DIV: return c == 1 && copy(insn, insn->a);
    case OP_REM: return c == 1 && copy(insn, constant(0));
    default: return false;
    }
    /* The operators that get this far are associative. */
    return nests && rewrite(insn, op, inner->a, constant(evaluate(op, inner->b.value, c)));
}

static bool simplify_arithmetic(const Values *values, Insn *insn) {
    Op op = insn->op;
    Operand a = insn->a, b = insn->b;
    if (a.kind == CONSTANT && b.kind != REGISTER)
        return copy(insn, constant(evaluate(op, a.value, b.value)));
    if (b.kind == CONSTANT)
        return simplify_with_constant(insn, b.value, definition(values, a));

    const Insn *inner = definition(values, b.kind == ABSENT ? a : b);
    switch (op) {
    case OP_NEGATE:
    case OP_COMPLEMENT: return inner != NULL && inner->op == op && copy(insn, inner->a);
    case OP_ADD:
    case OP_SUB:
        if (inner != NULL && inner->op == OP_NEGATE)
            return rewrite(insn, op == OP_ADD ? OP_SUB : OP_ADD, a, inner->a);
        if (same(a, b))
            return rewrite(insn, OP_MUL, a, constant(op == OP_ADD ? 2 : 0));
        return op == OP_ADD && a.kind == CONSTANT && rewrite(insn, op, b, a);
    case OP_AND:
    case OP_OR:
    case OP_XOR:
        if (same(a, b))
            return copy(insn, op == OP_XOR ? constant(0) : a);
        /* fall through */
    case OP_MUL: return a.kind == CONSTANT && rewrite(insn, op, b, a);
    default: return IS_COMPARISON(op) && same(a, b) && copy(insn, constant(evaluate(op, 0, 0)));
    }
}

/* Makes a branch on a comparison's result do the comparing itself. */
static bool fuse_comparison(const Values *values, Insn *insn) {
    const Insn *test = definition(values, insn->a);
    if (test == NULL || !IS_COMPARISON(test->op) || insn->as.condition > OP_NE ||
        !same(insn->b, constant(0)))
        return false;
    insn->as.condition = insn->as.condition == OP_NE ? test->op : opposite(test->op);
    return rewrite(insn, OP_BRANCH, test->a, test->b);
}

static bool reuse(Values *values, Insn *insn) {
    unsigned hash = insn->op * 37u + (unsigned)insn->a.value * 11u + (unsigned)insn->b.value;
    const Insn **slot = &values->available[hash % TABLE_SIZE], *old = *slot;
    if (old != NULL && old->op == insn->op && same(old->a, insn->a) && same(old->b, insn->b) &&
        old->as.symbol == insn->as.symbol && definition(values, in_register(old->dest)) == old)
        return copy(insn, in_register(old->dest));
    *slot = insn;
    return false;
}

static int improve(Values *values, Insn *insn, int time) {
    int changes = propagate(values, &insn->a) + propagate(values, &insn->b);
    while (insn->op > OP_MOVE && insn->op <= OP_LE && simplify_arithmetic(values, insn))
        changes++;

    if (insn->op == OP_STORE)
        values->stored_at[insn->as.symbol->as.global.address % ALIAS_SETS] = time;
    else if (insn->op == OP_CALL)
        values->called_at = time;
    else if (insn->op == OP_BRANCH)
        changes += fuse_comparison(values, insn);
    else if (insn->op != OP_MOVE && !HAS_EFFECT(insn->op))
        changes += reuse(values, insn);

    if (insn->dest != NONE) {
        values->written[insn->dest].insn = insn;
        values->written[insn->dest].time = time;
    }
    return changes;
}

int number_values(Unit *unit, Function *function) {
    Values values = {.written =
                         unit_allocate(unit, function->register_count * sizeof *values.written)};
    int changes = 0, time = 0;
    for (Block *block = function->entry; block != NULL; block = block->next) {
        for (Insn *insn = block->first; insn != NULL; insn = insn->next)
            changes += improve(&values, insn, ++time);
        Block *next = block->next;
        if (next != NULL && (next->predecessors > 1 ||
                             (next != block->successors[0] && next != block->successors[1])))
            values.chain_start = time;
    }
    return changes;
}
