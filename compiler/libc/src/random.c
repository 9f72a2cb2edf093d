/* Pseudo-random numbers, in the same sequences as glibc's. */
#include <stdlib.h>

/* rand and random share an additive generator: r[i] = r[i - 3] + r[i - 31]. */
#define DEGREE 31
#define SEPARATION 3
#define DISCARDED (10 * DEGREE)

/* As seed_additive(1) leaves it. */
static unsigned history[DEGREE] = {
    0x991539b1, 0x16a5bce3, 0x6774a4cd, 0x3e01511e, 0x4e508aaa, 0x61048c05, 0xf5500617, 0x846b7115,
    0x6a19892c, 0x896a97af, 0xdb48f936, 0x14898454, 0x37ffd106, 0xb58bff9c, 0x59e17104, 0xcf918a49,
    0x09378c83, 0x52c7a471, 0x8d293ea9, 0x1f4fc301, 0xc3db71be, 0x39b44e1c, 0xf8a44ef9, 0x4c8b80b1,
    0x19edc328, 0x87bf4bdd, 0xc9b240e5, 0xe9ee4b1b, 0x4382aee7, 0x535b6b41, 0xf3bec5da};
static long front = SEPARATION, rear = 0;

static inline int next_additive(void) {
    long i = front, j = rear;
    unsigned sum = history[i] += history[j];
    front = i == DEGREE - 1 ? 0 : i + 1;
    rear = j == DEGREE - 1 ? 0 : j + 1;
    return (int)(sum >> 1);
}

/* Fills the history from Park and Miller's minimal standard generator. */
static void seed_additive(unsigned seed) {
    long value = seed != 0 ? (int)seed : 1;
    history[0] = (unsigned)value;
    for (int i = 1; i < DEGREE; i++) {
        value = value * 16807 % 2147483647;
        if (value < 0)
            value += 2147483647;
        history[i] = (unsigned)value;
    }
    front = SEPARATION;
    rear = 0;
    for (int i = 0; i < DISCARDED; i++)
        next_additive();
}

int rand(void) { return next_additive(); }
long random(void) { return next_additive(); }
void srand(unsigned seed) { seed_additive(seed); }
void srandom(unsigned seed) { seed_additive(seed); }

/* Joins 11, 10 and 10 bits from three steps of a linear congruential generator. */
int rand_r(unsigned *seed) {
    unsigned result = 0;
    for (int step = 0; step < 3; step++) {
        *seed = *seed * 1103515245 + 12345;
        result = result << 10 ^ (*seed >> 16 & (step == 0 ? 2047 : 1023));
    }
    return (int)result;
}

/* The 48-bit linear congruential generator that POSIX defines. */
#define STEP_48(x) (((x)*0x5deece66dUL + 11) & 0xffffffffffffUL)

static unsigned long state_48;

static unsigned long join(const unsigned short parts[3]) {
    return parts[0] | (unsigned long)parts[1] << 16 | (unsigned long)parts[2] << 32;
}

static unsigned long divide(unsigned long state, unsigned short parts[3]) {
    for (int i = 0; i < 3; i++)
        parts[i] = (unsigned short)(state >> 16 * i);
    return state;
}

static long next_48(void) { return (long)(state_48 = STEP_48(state_48)); }
static long next_48_in(unsigned short parts[3]) {
    return (long)divide(STEP_48(join(parts)), parts);
}

double drand48(void) { return (double)next_48() * 0x1p-48; }
long lrand48(void) { return next_48() >> 17; }
long mrand48(void) { return (int)(next_48() >> 16); }
double erand48(unsigned short state[3]) { return (double)next_48_in(state) * 0x1p-48; }
long nrand48(unsigned short state[3]) { return next_48_in(state) >> 17; }
long jrand48(unsigned short state[3]) { return (int)(next_48_in(state) >> 16); }
void srand48(long seed) { state_48 = (unsigned long)(unsigned)seed << 16 | 0x330e; }

unsigned short *seed48(unsigned short seed[3]) {
    static unsigned short previous[3];
    unsigned long state = join(seed);
    divide(state_48, previous);
    state_48 = state;
    return previous;
}
