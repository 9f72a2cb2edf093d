/* Non-local jumps, in the shapes that tempt an optimiser. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

static jmp_buf top;
static int progress, total;

static void fail_if(int wrong, int code) {
    if (wrong)
        longjmp(top, code);
}

/* Small and hot, so it begs to be inlined. The first store is dead unless the call jumps. */
static int step(int i) {
    progress = i;
    fail_if(i % 50 == 49, i);
    progress = -1;
    return i;
}

/* Begs for the sum to be kept in a register. */
static void add_up(int limit) {
    for (int i = 0; i < 1000; i++) {
        total += i;
        fail_if(i == limit, 0);
    }
}

static void stores_are_seen(void) {
    volatile int i = 0, sum = 0;
    if (setjmp(top))
        printf("stopped at %d with %d\n", progress, sum), i++;
    for (; i < 160; i++)
        sum += step(i);
    int code = setjmp(top);
    printf("code %d, total %d\n", code, total);
    if (code == 0)
        add_up(700);
}

/* A chain of handlers, as an interpreter keeps. */
struct handler {
    struct handler *outer;
    jmp_buf place;
};
static struct handler *innermost;

static int protect(double (*body)(int), int argument) {
    struct handler handler = {innermost};
    innermost = &handler;
    int code = _setjmp(handler.place);
    if (code == 0)
        body(argument);
    innermost = handler.outer;
    return code;
}

static double descend(int depth) {
    char frame[100] = {depth};
    if (depth % 40 == 0)
        _longjmp(depth == 0 ? innermost->outer->place : innermost->place, depth + 7);
    if (depth % 40 == 1 && depth > 1)
        printf("inner %d\n", protect(descend, depth - 1));
    if (depth == 1)
        protect(descend, 0);
    return descend(depth - 1) + frame[depth % 100];
}

/* Would overflow the stack if a jump did not free the arrays. */
static void arrays_are_freed(int size) {
    sigjmp_buf again;
    volatile int rounds = 0;
    char kept[size];
    kept[size - 1] = 'k';
    sigsetjmp(again, 1);
    if (++rounds < 200) {
        volatile char scratch[size];
        scratch[size - 1] = 's';
        siglongjmp(again, 1);
    }
    printf("%d rounds, %c\n", rounds, kept[size - 1]);
}

static int impatient(const void *a, const void *b) {
    fail_if(++total == 5, -3);
    return *(const int *)a - *(const int *)b;
}

int main(void) {
    stores_are_seen();
    printf("outer %d\n", protect(descend, 79));
    printf("outer %d\n", protect(descend, 39));
    arrays_are_freed(1 << 20);

    int numbers[] = {5, 3, 8, 1, 9, 2, 7};
    total = 0;
    switch (setjmp(top)) {
    case 0:
        qsort(numbers, 7, sizeof *numbers, impatient);
        puts("sorted");
        break;
    case -3:
        printf("left qsort after %d comparisons\n", total);
    }
    return 0;
}
