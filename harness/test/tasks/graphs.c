/* Calls and loops that may run at once, and some that must not. */
#include "../nests/cases.h"
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#define CALLED static __attribute__((noinline))

CALLED int mix(int n) {
    unsigned value = 1;
    for (int i = 0; i < n; i++)
        value = value * 5 ^ i;
    return value & 0xffff;
}
CALLED void set_k(int n) { k = n; }
CALLED void set_u(int n) { u = n; }
CALLED int get_k(void) { return k; }
CALLED void deep2(int n) { set_k(n), z[0]++; }
CALLED void deep1(int n) { deep2(n), z[1]++; }
CALLED int bump_k(int n) { return k += n; }
CALLED int tail(int n) { return bump_k(n + 1); }
CALLED void fill(int *to, int n) {
    for (int i = 0; i < n; i++)
        to[i] = i + n;
}
CALLED int total(const int *from, int n) {
    int sum = 0;
    for (int i = 0; i < n; i++)
        sum += from[i];
    return sum;
}

CASE long pair(int n) { return mix(n) * 3 + mix(n + 1); }

CASE long unused_value(int n) {
    bump_k(n);
    set_u(n);
    return k + u;
}

CASE long readers_share(int n) { return total(x, n) + 2 * total(x, n - 1); }

/* Not made of series and parallel parts, so the tasks need an order. */
CASE long zigzag(int n) {
    int a = mix(n), b = mix(n + 1);
    int c = mix(a % 9 + b % 7), d = mix(b % 5);
    return c * 2 + d;
}

/* Declared here so that remarks on `inlined` count as its own. */
CASE long chains(int n);

static inline int inlined(int *row, int n) {
    int start = mix(n);
    for (int i = 0; i < n; i++)
        row[i] += start;
    return total(row, n) / 2;
}

CASE long chains(int n) { return inlined(x, n) - inlined(y, n); }

CASE long halves(int n) {
    int row[SIZE];
    for (int i = 0; i < SIZE / 2; i++)
        row[i] = i * n;
    for (int i = SIZE / 2; i < SIZE; i++)
        row[i] = i + n;
    return total(row, SIZE);
}

CASE long typed_values(int n) {
    double half = mix(n) / 2.0;
    float third = mix(n + 2) / 3.0f;
    int is_odd = mix(n + 3) & 1;
    return is_odd ? half + third : half - third;
}

CASE long nested(int n) {
    int sum = 0;
    for (int i = 0; i < n; i++)
        sum += mix(sum % 7) ^ mix(i);
    return sum + total(x, n);
}

CALLED void dispatch(void (*callback)(int), int n) { callback(n); }

CASE long callbacks(int n) {
    dispatch(set_k, n);
    dispatch(set_u, n + 1);
    return 0;
}

CASE long set_then_get(int n) { return set_k(n), get_k(); }

CASE long get_then_set(int n) {
    int old = get_k();
    set_k(n);
    return old;
}

CASE long two_setters(int n) { return set_k(n), set_k(n + 1), 0; }

CASE long buried_write(int n) { return deep1(n), get_k(); }

CASE long tail_write(int n) { return tail(n), get_k(); }

CASE long aliased_writes(int n) {
    fill(x, n);
    fill(n & 1 ? x : y, n - 1);
    return 0;
}

CASE long write_after_readers(int n) {
    int sum = total(x, n) + total(x, n - 1);
    fill(x, n);
    return sum;
}

CASE long passed_value(int n) { return mix(mix(n) % 8); }

CALLED void say(int n) {
    if (n == 9)
        printf("%d\n", n);
}

CASE long two_prints(int n) { return say(n), say(n + 2), 0; }

static volatile int port;
CALLED int poll(void) { return port; }

CASE long volatile_reads(int n) { return poll() + mix(n); }

static jmp_buf escape;
CALLED void leap(int n) {
    if (n > 4)
        longjmp(escape, 1);
}
CASE void leaping(int n) { leap(n), set_u(n); }
CASE long leaps(int n) {
    if (!setjmp(escape))
        leaping(n);
    return 0;
}

CALLED void insist(int holds) {
    if (!holds)
        exit(1);
}
CALLED int share(int n) { return 1000 / n; }

CASE long exits(int n) { return insist(n > -5), share(n + 5); }

CASE long guarded_division(int n) { return mix(n) > 1 ? share(n) : 0; }

CALLED const int *find(int n) { return n > 0 ? &x[n] : NULL; }

CASE long guarded_load(int n) { return find(n) ? total(x + n, 1) : 0; }

CASE long opposite_arms(int n) { return n & 1 ? mix(n) : total(x, n); }

struct cell {
    struct cell *next;
    int value;
};

CALLED int ring_sum(int n) {
    struct cell *last = calloc(1, sizeof *last);
    last->next = last;
    for (int i = 0; i < n; i++) {
        struct cell *cell = malloc(sizeof *cell);
        *cell = (struct cell){last->next, i};
        last->next = cell;
    }
    int sum = 0;
    for (struct cell *cell; (cell = last->next) != last; free(cell))
        sum += cell->value, last->next = cell->next;
    free(last);
    return sum;
}

CASE long private_rings(int n) { return ring_sum(n) + 2 * ring_sum(n + 1); }

CALLED struct cell *build(int n) {
    if (n <= 0)
        return NULL;
    struct cell *cell = malloc(sizeof *cell);
    cell->next = build(n - 1);
    cell->value = n;
    return cell;
}
CALLED void count_into(int *counter, const struct cell *cell) {
    for (; cell; cell = cell->next)
        *counter += cell->value;
}
CALLED int count_afresh(const struct cell *list) {
    int *counter = calloc(1, sizeof *counter);
    count_into(counter, list);
    int sum = *counter;
    free(counter);
    return sum;
}
CALLED void scale(struct cell *cell, int by) {
    for (; cell; cell = cell->next)
        cell->value = cell->value * 3 + by;
}
CALLED void drop_second(struct cell *list) {
    if (list && list->next)
        list->next = list->next->next;
}

static struct cell *lists[3];

CASE long fresh_lists(int n) {
    lists[0] = build(n + 3);
    lists[1] = build(n + 4);
    return 0;
}

CASE long fresh_counters(int n) { return count_afresh(lists[0]) * n + count_afresh(lists[1]); }

CASE long loop_of_fresh_counters(int n) {
    for (int i = 0; i < n; i++)
        x[i] = count_afresh(lists[i & 1]);
    return 0;
}

CASE long scratch_blocks(int n) {
    for (int i = 0; i < n; i++) {
        int *scratch = malloc(4 * sizeof *scratch);
        for (int j = 0; j < 4; j++)
            scratch[j] = y[i + j];
        x[i] = scratch[i & 3];
        free(scratch);
    }
    return 0;
}

CASE long handed_on_blocks(int n) {
    static int *last;
    last = calloc(1, sizeof *last);
    for (int i = 0; i < n; i++) {
        int *block = malloc(sizeof *block);
        *block = *last + i;
        last = block;
    }
    return *last;
}

CASE long shared_counter(int n) {
    int *counter = calloc(1, sizeof *counter);
    count_into(counter, lists[0]);
    count_into(counter, lists[1]);
    return *counter + n;
}

CASE long shared_tail(int n) {
    struct cell first = {lists[0], 1}, second = {lists[0], 2};
    scale(&first, n % 2);
    scale(&second, 1);
    int sum = first.value + second.value;
    for (struct cell *cell = lists[0]; cell; cell = cell->next)
        sum += cell->value %= 100;
    return sum;
}

CALLED void go_round(struct cell *cell, int steps) {
    for (; steps > 0; steps--, cell = cell->next)
        cell->value = cell->value % 100 * 2 + steps;
}

CASE long cyclic_list(int n) {
    struct cell *a = calloc(2, sizeof *a), *b = a + 1;
    a->next = b, b->next = a;
    go_round(a, n);
    go_round(b, n);
    return a->value - b->value;
}

CASE long relinks(int n) { return drop_second(lists[1]), count_afresh(lists[1]) + n; }

CASE long searches(int n) {
    int i = 0;
    while (i < n && (y[i] = mix(i)) % 8 != 7)
        i++;
    return i;
}

CASE long carried(int n) {
    for (int i = 1; i < n; i++)
        x[i] = mix(x[i - 1] % 4);
    return 0;
}

CASE long float_sum(int n) {
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += mix(i) / 7.0;
    return sum;
}

CALLED int take_errno(void) { return errno; }

CASE long failed_allocation(int n) {
    errno = 0;
    lists[2] = malloc(n > 50 ? 1UL << 50 : 16);
    return take_errno() == ENOMEM;
}

CASE long relinking_loop(int n) {
    struct cell *list = build(n % 10 + 2);
    for (struct cell *cell = list; cell; cell = cell->next)
        drop_second(cell);
    return count_afresh(list);
}

/* A block is older than a call however its address gets there. */
CALLED void through_integer(uintptr_t disguised, int n) { *(int *)(disguised ^ 0x55) = n; }
CALLED void through_varargs(int n, ...) {
    va_list list;
    va_start(list, n);
    *va_arg(list, int *) *= n;
    va_end(list);
}

CASE long hidden_pointers(int n) {
    int *block = calloc(1, sizeof *block);
    through_integer((uintptr_t)block ^ 0x55, n);
    through_varargs(3, block);
    return *block;
}

CALLED void release(int *block) { free(block); }

CASE long freed_under_reader(int n) {
    int *block = calloc(2, sizeof *block);
    block[n & 1] = n;
    int sum = total(block, 2);
    release(block);
    return sum;
}

CALLED int first_word(char *text) { return strlen(strtok(text, " ")); }

CASE long library_state(int n) {
    char one[] = "a bc", other[] = "def g";
    return first_word(one) * n + first_word(other);
}

static struct {
    unsigned low : 4, high : 4;
} nibbles;
CALLED void set_low(int n) { nibbles.low = n; }
CALLED void set_high(int n) { nibbles.high = n; }

CASE long bit_fields(int n) { return set_low(n), set_high(n + 1), nibbles.low * nibbles.high; }

int main(void) {
    TRY(pair), TRY(unused_value), TRY(readers_share), TRY(zigzag), TRY(chains), TRY(halves);
    TRY(typed_values), TRY(nested), TRY(callbacks), TRY(set_then_get), TRY(get_then_set);
    TRY(two_setters), TRY(buried_write), TRY(tail_write), TRY(aliased_writes);
    TRY(write_after_readers), TRY(passed_value), TRY(two_prints), TRY(volatile_reads), TRY(leaps);
    TRY(exits), TRY(guarded_division), TRY(opposite_arms), TRY(private_rings), TRY(fresh_lists);
    TRY(fresh_counters), TRY(loop_of_fresh_counters), TRY(shared_counter), TRY(shared_tail);
    TRY(cyclic_list), TRY(relinks), TRY(searches), TRY(carried), TRY(float_sum);
    TRY(scratch_blocks), TRY(handed_on_blocks), TRY(guarded_load), TRY(failed_allocation);
    TRY(relinking_loop), TRY(hidden_pointers), TRY(freed_under_reader), TRY(library_state);
    TRY(bit_fields);
}
