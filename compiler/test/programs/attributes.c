/* The attributes that change what a program does, and main's third parameter. */
#include <stdio.h>
#include <stdlib.h>

#define CLEANED __attribute__((cleanup(report)))

__attribute__((constructor)) static void last_to_start(void) { puts("constructor"); }
__attribute__((constructor(200))) static void first_to_start(int argc) { printf("%d\n", argc); }
__attribute__((destructor(200))) static void last_to_end(void) { puts("destructor 200"); }
__attribute__((destructor)) static void second_to_end(void) { puts("destructor a"); }
__attribute__((destructor)) static void first_to_end(void) { puts("destructor b"); }
static void handler(void) { puts("atexit"); }

static int twice(int n) { return 2 * n; }
int doubled(int) __attribute__((alias("twice")));
static int privately(int) __attribute__((alias("twice")));
int counter = 5;
extern int tally __attribute__((weak, alias("counter")));

static void report(int *value) {
    printf("cleanup %d\n", *value);
    *value = -1;
}

static int leave(int how) {
    CLEANED int outer = 10 * how;
    for (CLEANED int i = 0; i < 2; i++) {
        int sizes[how + 1];
        CLEANED int inner = 100 + i + sizeof sizes;
        if (how == 0)
            continue;
        if (how == 1)
            break;
        if (how == 2)
            goto done;
        return inner;
    }
done:
    return outer + ({
               CLEANED int last = 7;
               last;
           });
}

static void fall_off(void) { CLEANED int first = 1, second = 2; }

int main(int argc, char **argv, char **environment) {
    atexit(handler);
    while (*environment)
        environment++;
    for (int how = 0; how < 4; how++)
        printf("result %d\n", leave(how));
    fall_off();
    tally += doubled(3) + privately(argv[argc] == NULL);
    printf("%d\n", *(volatile int *)&counter);
}
