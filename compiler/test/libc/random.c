/* The pseudo-random sequences. */
#include <stdio.h>
#include <stdlib.h>

static void show_rand(void) {
    unsigned sum = 0;
    printf("%d", rand());
    for (int i = 0; i < 100; i++)
        sum += (unsigned)rand();
    printf(" %u %ld\n", sum, random());
}

static void show_48(void) {
    printf("%.17g", drand48());
    printf(" %ld", lrand48());
    printf(" %ld\n", mrand48());
}

int main(void) {
    unsigned seeds[] = {1, 0, 42, 2147483647, 4000000000U}, state = 7;
    show_rand();
    show_48();
    for (int i = 0; i < 5; i++) {
        srand(seeds[i]);
        show_rand();
        srand48(-(long)seeds[i]);
        show_48();
        printf("%d\n", rand_r(&state));
    }
    unsigned short parts[3] = {1, 2, 65535};
    printf("%d\n", seed48(parts)[2]);
    show_48();
    printf("%.17g", erand48(parts));
    printf(" %ld", nrand48(parts));
    printf(" %ld\n", jrand48(parts));
    return 0;
}
