/* What the operations mean, and an interpreter with which the compiler checks its own work. */
#include <stdlib.h>

#include "compiler.h"

/* Nothing traps: shift counts wrap, and dividing by zero is like dividing by one. */
int32_t evaluate(Op op, int32_t a, int32_t b) {
    switch (op) {
    case OP_NEGATE: return (int32_t)(0 - (uint32_t)a);
    case OP_COMPLEMENT: return ~a;
    case OP_ADD: return (int32_t)((uint32_t)a + (uint32_t)b);
    case OP_SUB: return (int32_t)((uint32_t)a - (uint32_t)b);
    case OP_MUL: return (int32_t)((uint32_t)a * (uint32_t)b);
    case OP_DIV: return b == 0 ? a : (int32_t)((int64_t)a / b);
    case OP_REM: return b == 0 ? 0 : (int32_t)((int64_t)a % b);
    case OP_AND: return a & b;
    case OP_OR: return a | b;
    case OP_XOR: return a ^ b;
    case OP_SHL: return (int32_t)((uint32_t)a << (b & 31));
    case OP_SHR: return a >> (b & 31);
    case OP_EQ: return a == b;
    case OP_NE: return a != b;
    case OP_LT: return a < b;
    case OP_GE: return a >= b;
    case OP_GT: return a > b;
    case OP_LE: return a <= b;
    default: return a;
    }
}

static int32_t *element(int32_t *memory, const Symbol *array, int32_t index) {
    if (index < 0 || index >= array->as.global.size)
        fatal("%s has no element %d", array->name->text, (int)index);
    return &memory[array->as.global.address + index];
}

static int32_t call(const Function *function, int32_t *memory, int32_t first, int32_t second) {
    int32_t *registers = checked_malloc(function->register_count * sizeof *registers);
    const Block *block = function->entry;
    for (const Insn *insn = block->first;; insn = insn->next ? insn->next : block->first) {
        int32_t a = insn->a.kind == REGISTER ? registers[insn->a.value] : insn->a.value;
        int32_t b = insn->b.kind == REGISTER ? registers[insn->b.value] : insn->b.value;
        switch (insn->op) {
        case OP_PARAMETER: registers[insn->dest] = a == 0 ? first : second; break;
        case OP_LOAD: registers[insn->dest] = *element(memory, insn->as.symbol, a); break;
        case OP_STORE: *element(memory, insn->as.symbol, a) = b; break;
        case OP_CALL:
            registers[insn->dest] = call(insn->as.symbol->as.function, memory, a, b);
            break;
        case OP_BRANCH: block = block->successors[!evaluate(insn->as.condition, a, b)]; break;
        case OP_JUMP: block = block->successors[0]; break;
        case OP_RETURN: free(registers); return a;
        default: registers[insn->dest] = evaluate(insn->op, a, b);
        }
    }
}

/* Calls a function on fixed data, and returns a digest of its result and of the globals. */
uint64_t run_function(const Unit *unit, const Function *function) {
    int32_t *memory = checked_malloc(unit->memory_size * sizeof *memory);
    for (int i = 0; i < unit->memory_size; i++)
        memory[i] = i * 37 & 63;
    uint64_t digest = digest_word(DIGEST_START, call(function, memory, 11, 42));
    digest = digest_bytes(digest, memory, unit->memory_size * sizeof *memory);
    free(memory);
    return digest;
}
