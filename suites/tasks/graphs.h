/* Written by `npm run generate`, from harness/build/task-graphs.ts. */
#include "busy.h"

#if GRAPH == 1
#define TASKS 6
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 122);
    uint64_t t1 = busy(t0, 65);
    uint64_t t2 = busy(t0, 89);
    uint64_t t3 = busy(t2, 88);
    uint64_t t4 = busy(t1 + t2, 111);
    uint64_t t5 = busy(t2 + t4, 125);
    return t3 + t5;
}

#elif GRAPH == 2
#define TASKS 10
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 50);
    uint64_t t1 = busy(x + 2, 50);
    uint64_t t2 = busy(x + 3, 166);
    uint64_t t3 = busy(x + 4, 150);
    uint64_t t4 = busy(t0, 164);
    uint64_t t5 = busy(t3, 84);
    uint64_t t6 = busy(t4, 102);
    uint64_t t7 = busy(t5 + t6, 77);
    uint64_t t8 = busy(t6, 116);
    uint64_t t9 = busy(t2, 40);
    return t1 + t7 + t8 + t9;
}

#elif GRAPH == 3
#define TASKS 7
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 52);
    uint64_t t1 = busy(t0, 175);
    uint64_t t2 = busy(t0, 165);
    uint64_t t3 = busy(t1 + t2, 128);
    uint64_t t4 = busy(t3, 73);
    uint64_t t5 = busy(t4, 59);
    uint64_t t6 = busy(t0 + t2, 49);
    return t5 + t6;
}

#elif GRAPH == 4
#define TASKS 5
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 136);
    uint64_t t1 = busy(t0, 123);
    uint64_t t2 = busy(x + 3, 137);
    uint64_t t3 = busy(t2, 63);
    uint64_t t4 = busy(t3, 42);
    return t1 + t4;
}

#elif GRAPH == 5
#define TASKS 12
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 163);
    uint64_t t1 = busy(x + 2, 144);
    uint64_t t2 = busy(t1, 157);
    uint64_t t3 = busy(t2 + t0, 81);
    uint64_t t4 = busy(t0, 168);
    uint64_t t5 = busy(t4 + t2, 65);
    uint64_t t6 = busy(t3 + t4, 92);
    uint64_t t7 = busy(t0, 64);
    uint64_t t8 = busy(t5 + t6, 66);
    uint64_t t9 = busy(t8, 62);
    uint64_t t10 = busy(x + 11, 34);
    uint64_t t11 = busy(t7 + t2, 105);
    return t9 + t10 + t11;
}

#elif GRAPH == 6
#define TASKS 8
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 105);
    uint64_t t1 = busy(x + 2, 101);
    uint64_t t2 = busy(x + 3, 122);
    uint64_t t3 = busy(t0, 57);
    uint64_t t4 = busy(x + 5, 81);
    uint64_t t5 = busy(t1, 95);
    uint64_t t6 = busy(t2, 119);
    uint64_t t7 = busy(t4, 120);
    return t3 + t5 + t6 + t7;
}

#elif GRAPH == 7
#define TASKS 6
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 65);
    uint64_t t1 = busy(x + 2, 80);
    uint64_t t2 = busy(t0, 95);
    uint64_t t3 = busy(t1 + t2, 141);
    uint64_t t4 = busy(t0, 119);
    uint64_t t5 = busy(t2, 100);
    return t3 + t4 + t5;
}

#elif GRAPH == 8
#define TASKS 10
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 162);
    uint64_t t1 = busy(t0, 161);
    uint64_t t2 = busy(t1 + t0, 53);
    uint64_t t3 = busy(x + 4, 91);
    uint64_t t4 = busy(t1, 106);
    uint64_t t5 = busy(t0, 58);
    uint64_t t6 = busy(t2, 54);
    uint64_t t7 = busy(t3, 83);
    uint64_t t8 = busy(t6 + t5, 88);
    uint64_t t9 = busy(t8 + t7, 144);
    return t4 + t9;
}

#elif GRAPH == 9
#define TASKS 6
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 46);
    uint64_t t1 = busy(x + 2, 140);
    uint64_t t2 = busy(t1, 80);
    uint64_t t3 = busy(t0, 157);
    uint64_t t4 = busy(t3, 117);
    uint64_t t5 = busy(t1, 59);
    return t2 + t4 + t5;
}

#elif GRAPH == 10
#define TASKS 10
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 70);
    uint64_t t1 = busy(t0, 74);
    uint64_t t2 = busy(x + 3, 105);
    uint64_t t3 = busy(t1, 149);
    uint64_t t4 = busy(x + 5, 48);
    uint64_t t5 = busy(t3, 148);
    uint64_t t6 = busy(t5 + t1, 31);
    uint64_t t7 = busy(x + 8, 134);
    uint64_t t8 = busy(t6 + t5, 92);
    uint64_t t9 = busy(t2 + t5, 149);
    return t4 + t7 + t8 + t9;
}

#elif GRAPH == 11
#define TASKS 5
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 58);
    uint64_t t1 = busy(x + 2, 32);
    uint64_t t2 = busy(t1, 145);
    uint64_t t3 = busy(t0 + t1, 116);
    uint64_t t4 = busy(t2, 149);
    return t3 + t4;
}

#elif GRAPH == 12
#define TASKS 8
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 119);
    uint64_t t1 = busy(x + 2, 51);
    uint64_t t2 = busy(t1, 107);
    uint64_t t3 = busy(x + 4, 183);
    uint64_t t4 = busy(t3, 32);
    uint64_t t5 = busy(t1 + t4, 90);
    uint64_t t6 = busy(t0, 53);
    uint64_t t7 = busy(t2 + t6, 165);
    return t5 + t7;
}

#else
#error "GRAPH must be from 1 to 12"
#endif
