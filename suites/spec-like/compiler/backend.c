/* Scheduling, register allocation and assembly, for a machine with two-address instructions. */
#include "compiler.h"

enum { WINDOW = 16 };

static const struct {
    const char *mnemonic;
    int latency;
} machine[] = {{"mov", 1},  {"neg", 1},  {"not", 1},  {"add", 1},   {"sub", 1}, {"mul", 4},
               {"div", 20}, {"rem", 20}, {"and", 1},  {"or", 1},    {"xor", 1}, {"shl", 1},
               {"sar", 1},  {"eq", 2},   {"ne", 2},   {"lt", 2},    {"ge", 2},  {"gt", 2},
               {"le", 2},   {"arg", 1},  {"load", 3}, {"store", 1}, {"call", 5}};

static bool reads(const Insn *insn, int reg) {
    return same(insn->a, in_register(reg)) || same(insn->b, in_register(reg));
}

static bool must_follow(const Insn *late, const Insn *early) {
    if (reads(late, early->dest) || reads(early, late->dest) ||
        (late->dest != NONE && late->dest == early->dest))
        return true;
    if (late->op < OP_LOAD || early->op < OP_LOAD || (late->op == OP_LOAD && early->op == OP_LOAD))
        return false;
    return late->op == OP_CALL || early->op == OP_CALL || late->as.symbol == early->as.symbol;
}

/*
 * Sorts each window of instructions by the longest chain of latencies that hangs from them. An
 * instruction's chain is longer than that of any that must follow it, so the order is legal.
 */
int schedule_blocks(Function *function) {
    int moved = 0;
    for (Block *block = function->entry; block != NULL; block = block->next)
        for (Insn *end = block->first; end != block->last;) {
            Insn *window[WINDOW];
            int height[WINDOW], count = 0;
            for (; count < WINDOW && end != block->last; end = end->next)
                window[count++] = end;
            for (int i = count - 1; i >= 0; i--) {
                Insn *insn = window[i];
                int chain = 0, slot = i;
                for (int j = count - 1; j > i; j--)
                    if (must_follow(window[j], insn))
                        chain = height[j];
                chain += machine[insn->op].latency;
                for (; slot + 1 < count && height[slot + 1] > chain; slot++, moved++) {
                    window[slot] = window[slot + 1];
                    height[slot] = height[slot + 1];
                }
                window[slot] = insn;
                height[slot] = chain;
                remove_insn(block, insn);
                insert_insn(block, insn, slot + 1 < count ? window[slot + 1] : end);
            }
        }
    return moved;
}

typedef struct Interval {
    struct Interval *next; /* in order of their starts */
    int start, end, weight, location;
} Interval;

typedef struct {
    Interval *intervals, *first, **link;
    int position;
} Scan;

static void touch(Scan *scan, int reg, int weight) {
    Interval *interval = &scan->intervals[reg];
    if (interval->start == 0) {
        interval->start = scan->position;
        *scan->link = interval;
        scan->link = &interval->next;
    }
    interval->end = scan->position;
    interval->weight += weight;
}

static void touch_live(Scan *scan, const uint64_t *live, int words) {
    scan->position++;
    for (int w = 0; w < words; w++) {
        int reg = 64 * w;
        for (uint64_t bits = live[w]; bits != 0; bits >>= 1, reg++) {
            for (; (bits & 0xff) == 0; bits >>= 8)
                reg += 8;
            if (bits & 1)
                touch(scan, reg, 0);
        }
    }
}

static void find_intervals(Scan *scan, const Function *function) {
    for (const Block *block = function->entry; block != NULL; block = block->next) {
        int weight = 1 << 2 * block->loop_depth;
        touch_live(scan, block->live_in, SET_WORDS(function->register_count));
        for (const Insn *insn = block->first; insn != NULL; insn = insn->next) {
            if (insn->a.kind == REGISTER)
                touch(scan, insn->a.value, weight);
            scan->position++;
            if (insn->b.kind == REGISTER)
                touch(scan, insn->b.value, weight);
            if (insn->dest != NONE)
                touch(scan, insn->dest, weight);
        }
        touch_live(scan, block->live_out, SET_WORDS(function->register_count));
    }
}

/* Linear scan. Locations past the machine's registers are stack slots; returns their number. */
int allocate_registers(Unit *unit, Function *function) {
    Scan scan = {.intervals = unit_allocate(unit, function->register_count * sizeof(Interval))};
    scan.link = &scan.first;
    find_intervals(&scan, function);

    Interval *holder[MACHINE_REGISTERS] = {NULL};
    function->register_count = MACHINE_REGISTERS;
    for (Interval *interval = scan.first; interval != NULL; interval = interval->next) {
        int reg = 0, cheapest = 0;
        for (; reg < MACHINE_REGISTERS && holder[reg] && holder[reg]->end >= interval->start; reg++)
            if (holder[reg]->weight < holder[cheapest]->weight)
                cheapest = reg;
        if (reg == MACHINE_REGISTERS) {
            reg = cheapest;
            holder[reg]->location = function->register_count++;
        }
        holder[reg] = interval;
        interval->location = reg;
    }

    for (Block *block = function->entry; block != NULL; block = block->next)
        for (Insn *insn = block->first; insn != NULL; insn = insn->next) {
            if (insn->dest != NONE)
                insn->dest = scan.intervals[insn->dest].location;
            if (insn->a.kind == REGISTER)
                insn->a.value = scan.intervals[insn->a.value].location;
            if (insn->b.kind == REGISTER)
                insn->b.value = scan.intervals[insn->b.value].location;
        }
    return function->register_count - MACHINE_REGISTERS;
}

static void put_operand(Text *out, Operand operand) {
    if (operand.kind == CONSTANT)
        text_number(out, " #", operand.value);
    else if (operand.kind == REGISTER && operand.value < MACHINE_REGISTERS)
        text_number(out, " r", operand.value);
    else if (operand.kind == REGISTER)
        text_format(out, " [sp+%d]", 4 * (operand.value - MACHINE_REGISTERS));
}

static void put_insn(Text *out, const char *mnemonic, Operand first, Operand second) {
    text_append(out, "\n\t");
    text_append(out, mnemonic);
    put_operand(out, first);
    put_operand(out, second);
}

static void emit_insn(Text *out, const Insn *insn, const Block *block) {
    Operand dest = {insn->dest == NONE ? ABSENT : REGISTER, insn->dest};
    switch (insn->op) {
    case OP_BRANCH: {
        int taken = block->successors[0] == block->next;
        Op condition = taken ? opposite(insn->as.condition) : insn->as.condition;
        put_insn(out, "cmp", insn->a, insn->b);
        text_format(out, "\n\tb%s L%d", machine[condition].mnemonic,
                    block->successors[taken]->label);
        if (taken || block->successors[1] == block->next)
            break;
    }
        /* fall through */
    case OP_JUMP:
        if (block->successors[insn->op == OP_BRANCH] != block->next)
            text_format(out, "\n\tjmp L%d", block->successors[insn->op == OP_BRANCH]->label);
        break;
    case OP_RETURN: put_insn(out, "ret", insn->a, insn->b); break;
    case OP_LOAD:
    case OP_STORE:
    case OP_CALL:
        put_insn(out, machine[insn->op].mnemonic, dest, insn->a);
        put_operand(out, insn->b);
        text_format(out, " @%s", insn->as.symbol->name->text);
        break;
    default:
        if (insn->b.kind == ABSENT) {
            if (insn->op != OP_MOVE || !same(dest, insn->a))
                put_insn(out, machine[insn->op].mnemonic, dest, insn->a);
        } else if (same(dest, insn->b)) {
            put_insn(out, machine[insn->op].mnemonic, dest, insn->a);
            text_append(out, " reversed");
        } else {
            if (!same(dest, insn->a))
                put_insn(out, "mov", dest, insn->a);
            put_insn(out, machine[insn->op].mnemonic, dest, insn->b);
        }
    }
}

void emit_function(Text *assembly, const Function *function) {
    text_format(assembly, "\n%s:\n\tenter %d", function->symbol->name->text,
                4 * (function->register_count - MACHINE_REGISTERS));
    for (const Block *block = function->entry; block != NULL; block = block->next) {
        text_format(assembly, "\nL%d:", block->label);
        for (const Insn *insn = block->first; insn != NULL; insn = insn->next)
            emit_insn(assembly, insn, block);
    }
}
