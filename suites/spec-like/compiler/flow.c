/* Passes over the control-flow graph: tidying it, liveness, and the removal of dead code. */
#include <string.h>

#include "compiler.h"

enum { MAX_HOPS = 8 };

static bool fold_branch(Block *block) {
    Insn *branch = block->last;
    if (branch->op != OP_BRANCH)
        return false;
    if (branch->a.kind == CONSTANT && branch->b.kind == CONSTANT) {
        if (!evaluate(branch->as.condition, branch->a.value, branch->b.value))
            block->successors[0] = block->successors[1];
    } else if (block->successors[0] != block->successors[1]) {
        return false;
    }
    block->successors[1] = NULL;
    branch->op = OP_JUMP;
    branch->a = branch->b = (Operand){ABSENT, 0};
    return true;
}

/* Counts the edges into every block that can be reached, bypassing blocks that only jump. */
static int visit(Block *block) {
    if (block->predecessors++ > 0)
        return 0;
    int changes = fold_branch(block);
    for (int i = 0; i < 2 && block->successors[i] != NULL; i++) {
        Block **edge = &block->successors[i];
        for (int hops = 0; hops < MAX_HOPS && (*edge)->first->op == OP_JUMP; hops++, changes++)
            *edge = (*edge)->successors[0];
        changes += visit(*edge);
    }
    return changes;
}

int simplify_flow(Function *function) {
    for (Block *block = function->entry; block != NULL; block = block->next)
        block->predecessors = 0;
    int changes = visit(function->entry);

    for (Block *block = function->entry, *next; (next = block->next) != NULL;) {
        if (next->predecessors == 1 && block->last->op == OP_JUMP && block->successors[0] == next) {
            remove_insn(block, block->last);
            for (Insn *insn = next->first, *following; insn != NULL; insn = following) {
                following = insn->next;
                insert_insn(block, insn, NULL);
            }
            memcpy(block->successors, next->successors, sizeof block->successors);
        } else if (next->predecessors > 0) {
            block = next;
            continue;
        }
        block->next = next->next;
        changes++;
    }
    return changes;
}

/* Turns the registers live after an instruction into those live before it. */
static void step_back(uint64_t *live, const Insn *insn) {
    if (insn->dest != NONE)
        SET_REMOVE(live, insn->dest);
    if (insn->a.kind == REGISTER)
        SET_ADD(live, insn->a.value);
    if (insn->b.kind == REGISTER)
        SET_ADD(live, insn->b.value);
}

static bool is_dead(const uint64_t *live, const Insn *insn) {
    return !HAS_EFFECT(insn->op) && !SET_HAS(live, insn->dest);
}

/* Updates this block and those after it, last first. Returns whether any live set grew. */
static bool propagate_liveness(Block *block, int words, bool first_time) {
    bool grew = block->next != NULL && propagate_liveness(block->next, words, first_time);
    uint64_t added = first_time;
    for (int i = 0; i < 2 && block->successors[i] != NULL; i++)
        for (int w = 0; w < words; w++) {
            added |= block->successors[i]->live_in[w] & ~block->live_out[w];
            block->live_out[w] |= block->successors[i]->live_in[w];
        }
    if (added == 0)
        return grew;
    memcpy(block->live_in, block->live_out, words * sizeof *block->live_in);
    for (const Insn *insn = block->last; insn != NULL; insn = insn->previous)
        if (!is_dead(block->live_in, insn))
            step_back(block->live_in, insn);
    return true;
}

/* Turns "t = ...; x = t" into "x = ...", if nothing else needs t. */
static bool coalesce(const uint64_t *live, const Insn *move) {
    Insn *source = move->previous;
    if (move->op != OP_MOVE || move->a.kind != REGISTER || source == NULL ||
        source->dest != move->a.value || SET_HAS(live, source->dest))
        return false;
    source->dest = move->dest;
    return true;
}

/* Leaves each block's live sets for the register allocator. */
int remove_dead_code(Unit *unit, Function *function) {
    int words = SET_WORDS(function->register_count), removed = 0;
    for (Block *block = function->entry; block != NULL; block = block->next) {
        block->live_in = unit_allocate(unit, 2 * words * sizeof *block->live_in);
        block->live_out = block->live_in + words;
    }
    for (bool first_time = true; propagate_liveness(function->entry, words, first_time);)
        first_time = false;

    for (Block *block = function->entry; block != NULL; block = block->next) {
        uint64_t *live = memcpy(block->live_in, block->live_out, words * sizeof *live);
        for (Insn *insn = block->last; insn != NULL; insn = insn->previous) {
            if (is_dead(live, insn) || coalesce(live, insn)) {
                remove_insn(block, insn);
                removed++;
            } else {
                step_back(live, insn);
            }
        }
    }
    return removed;
}
