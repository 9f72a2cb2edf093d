/* The operations, and the loop that runs them. The stack owns a reference to each of its values. */
#include <stdio.h>
#include <stdlib.h>

#include "script.h"

static void push(Machine *machine, Value value) {
    *machine->top++ = value;
}

static Value pop(Machine *machine) {
    return *--machine->top;
}

static void drop_to(Machine *machine, const Value *top) {
    while (machine->top > top)
        release(pop(machine));
}

/* Replaces an operation's operands with its result. */
static const Op *finish(Machine *machine, const Op *op, int operands, Value result) {
    drop_to(machine, machine->top - operands);
    push(machine, result);
    return op + 1;
}

/* The stack starts with the top-level sub, and then its slots. */
static Value *global(Machine *machine, const Op *op) {
    return &machine->stack[1 + op->operand];
}

static bool pop_truth(Machine *machine) {
    Value value = pop(machine);
    bool truth = is_true(value);
    release(value);
    return truth;
}

/* Numbers wrap round at 64 bits. */
static int64_t calculate(Operator operator, int64_t left, int64_t right) {
    switch (operator) {
    case ADD: return (int64_t)((uint64_t)left + (uint64_t)right);
    case SUBTRACT: return (int64_t)((uint64_t)left - (uint64_t)right);
    case MULTIPLY: return (int64_t)((uint64_t)left * (uint64_t)right);
    default:
        if (right == 0 || (right == -1 && left == INT64_MIN))
            fatal("cannot divide %lld by %lld", (long long)left, (long long)right);
        return operator== DIVIDE ? left / right : left % right;
    }
}

/* Takes over the reference to the value. */
static void assign(Value *place, Operator operator, Value value) {
    Value old = *place;
    if (operator== SET ||(operator== SET_IF_FALSE && !is_true(old))) {
        *place = value;
        release(old);
        return;
    }
    if (operator== CONCATENATE) {
        String *start = to_string(old);
        release(old);
        *place = string_value(append_value(start, value));
    } else if (operator!= SET_IF_FALSE) {
        *place = number_value(calculate(operator, to_number(old), to_number(value)));
        release(old);
    }
    release(value);
}

/* Unless it is to be created, a missing element gives NULL. */
static Value *find_element(Value container, Value index, bool create) {
    if (container.type == ARRAY) {
        int64_t position = to_number(index);
        return create ? array_place(container.as.array, position)
                      : array_find(container.as.array, position);
    }
    if (container.type != HASH)
        fatal("cannot index this %s", type_name(container.type));
    String *key = to_string(index);
    Value *place = create ? hash_place(container.as.hash, key) : hash_find(container.as.hash, key);
    release_string(key);
    return place;
}

const Op *op_constant(Machine *machine, const Op *op) {
    push(machine, retain(op->as.constant));
    return op + 1;
}

const Op *op_local(Machine *machine, const Op *op) {
    push(machine, retain(machine->slots[op->operand]));
    return op + 1;
}

const Op *op_global(Machine *machine, const Op *op) {
    push(machine, retain(*global(machine, op)));
    return op + 1;
}

const Op *op_element(Machine *machine, const Op *op) {
    const Value *element = find_element(machine->top[-2], machine->top[-1], false);
    return finish(machine, op, 2, element == NULL ? nil() : retain(*element));
}

const Op *op_group(Machine *machine, const Op *op) {
    push(machine, group_value(&machine->match, op->operand));
    return op + 1;
}

const Op *op_discard(Machine *machine, const Op *op) {
    release(pop(machine));
    return op + 1;
}

const Op *op_set_local(Machine *machine, const Op *op) {
    assign(&machine->slots[op->operand], op->operator, pop(machine));
    return op + 1;
}

const Op *op_set_global(Machine *machine, const Op *op) {
    assign(global(machine, op), op->operator, pop(machine));
    return op + 1;
}

const Op *op_set_element(Machine *machine, const Op *op) {
    Value value = pop(machine);
    assign(find_element(machine->top[-2], machine->top[-1], true), op->operator, value);
    drop_to(machine, machine->top - 2);
    return op + 1;
}

const Op *op_arithmetic(Machine *machine, const Op *op) {
    int64_t left = to_number(machine->top[-2]), right = to_number(machine->top[-1]);
    return finish(machine, op, 2, number_value(calculate((Operator)op->operand, left, right)));
}

const Op *op_join(Machine *machine, const Op *op) {
    Value *first = machine->top - op->operand;
    String *joined = to_string(*first);
    release(*first);
    *first = nil();
    for (const Value *part = first + 1; part < machine->top; part++)
        joined = append_value(joined, *part);
    return finish(machine, op, op->operand, string_value(joined));
}

const Op *op_not(Machine *machine, const Op *op) {
    push(machine, number_value(!pop_truth(machine)));
    return op + 1;
}

const Op *op_compare(Machine *machine, const Op *op) {
    int order = compare_values(machine->top[-2], machine->top[-1]);
    return finish(machine, op, 2, number_value(op->operand >> (order + 1) & 1));
}

const Op *op_order(Machine *machine, const Op *op) {
    return finish(machine, op, 2, number_value(compare_values(machine->top[-2], machine->top[-1])));
}

void remember_match(Machine *machine, String *subject, const Match *match) {
    subject->object.references++;
    release_string(machine->subject);
    machine->subject = subject;
    machine->match.group_count = match->group_count;
    for (int mark = 0; mark < 2 * match->group_count; mark++)
        machine->match.marks[mark] = match->marks[mark];
}

const Op *op_match(Machine *machine, const Op *op) {
    Value pattern = machine->top[-1];
    if (pattern.type != REGEX)
        fatal("cannot match against this %s", type_name(pattern.type));
    String *subject = to_string(machine->top[-2]);
    Match match;
    bool found = search(pattern.as.regex, subject, 0, &match);
    if (found)
        remember_match(machine, subject, &match);
    release_string(subject);
    return finish(machine, op, 2, number_value(found));
}

const Op *op_array(Machine *machine, const Op *op) {
    Array *array = new_array();
    machine->top -= op->operand;
    for (int i = 0; i < op->operand; i++)
        array_push(array, machine->top[i]);
    push(machine, array_value(array));
    return op + 1;
}

const Op *op_hash(Machine *machine, const Op *op) {
    Value hash = hash_value(new_hash());
    for (const Value *pair = machine->top - 2 * op->operand; pair < machine->top; pair += 2)
        assign(find_element(hash, pair[0], true), SET, retain(pair[1]));
    return finish(machine, op, 2 * op->operand, hash);
}

const Op *op_jump(Machine *machine, const Op *op) {
    (void)machine;
    return op->as.target;
}

const Op *op_jump_unless(Machine *machine, const Op *op) {
    return pop_truth(machine) ? op + 1 : op->as.target;
}

const Op *op_and(Machine *machine, const Op *op) {
    return is_true(machine->top[-1]) ? op_discard(machine, op) : op->as.target;
}

const Op *op_or(Machine *machine, const Op *op) {
    return is_true(machine->top[-1]) ? op->as.target : op_discard(machine, op);
}

const Op *op_iterate(Machine *machine, const Op *op) {
    Value *variable = &machine->slots[op->operand], *list = variable + 1, *position = variable + 2;
    if (list->type != ARRAY)
        fatal("cannot loop over this %s", type_name(list->type));
    const Value *item = array_find(list->as.array, position->as.number++);
    if (item == NULL)
        return op->as.target;
    assign(variable, SET, retain(*item));
    return op + 1;
}

/* The sub and its arguments are on the stack. */
static const Op *enter_sub(Machine *machine, int count, const Op *resume) {
    Value callee = machine->top[-count - 1];
    if (callee.type != SUB)
        fatal("cannot call this %s", type_name(callee.type));
    const Sub *sub = callee.as.sub;
    if (count > sub->parameter_count)
        fatal("a sub was given too many arguments");
    if (machine->depth == MAX_CALLS ||
        sub->slot_count + sub->op_count > machine->stack + STACK_SIZE - machine->top)
        fatal("calls are nested too deeply");
    machine->frames[machine->depth++] = (Frame){resume, machine->slots};
    machine->slots = machine->top - count;
    for (int slot = count; slot < sub->slot_count; slot++)
        push(machine, nil());
    return sub->entry;
}

const Op *op_call(Machine *machine, const Op *op) {
    return enter_sub(machine, op->operand, op + 1);
}

const Op *op_builtin(Machine *machine, const Op *op) {
    Value result = call_builtin(machine, op->as.builtin, machine->top - op->operand);
    return finish(machine, op, op->operand, result);
}

const Op *op_return(Machine *machine, const Op *op) {
    (void)op;
    Value result = pop(machine);
    drop_to(machine, machine->slots);
    machine->top[-1] = result;
    const Frame *frame = &machine->frames[--machine->depth];
    machine->slots = frame->slots;
    return frame->resume;
}

/* Runs a sub to its end, on behalf of C. */
Value call_sub(Machine *machine, const Sub *sub, const Value *arguments, int count) {
    if (count >= machine->stack + STACK_SIZE - machine->top)
        fatal("calls are nested too deeply");
    push(machine, (Value){SUB, {.sub = sub}});
    for (int i = 0; i < count; i++)
        push(machine, retain(arguments[i]));
    for (const Op *op = enter_sub(machine, count, NULL); op != NULL;)
        op = op->run(machine, op);
    return pop(machine);
}

uint64_t run_program(const Program *program, Value input, uint64_t digest) {
    Machine *machine = checked_malloc(sizeof *machine);
    machine->top = machine->slots = machine->stack;
    machine->depth = machine->match.group_count = 0;
    machine->subject = new_string("", 0);
    machine->digest = digest;
    machine->written = 0;
    release(call_sub(machine, &program->subs[0], &input, 1));
    printf("  wrote %ld bytes\n", machine->written);
    digest = machine->digest;
    release_string(machine->subject);
    free(machine);
    return digest;
}
