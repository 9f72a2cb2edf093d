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

#elif GRAPH == 13
#define TASKS 12
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 69);
    uint64_t t1 = busy(t0, 35);
    uint64_t t2 = busy(t0, 28);
    uint64_t t3 = busy(t2, 118);
    uint64_t t4 = busy(t1 + t3, 139);
    uint64_t t5 = busy(t0, 190);
    uint64_t t6 = busy(t3 + t5, 123);
    uint64_t t7 = busy(t5 + t4, 123);
    uint64_t t8 = busy(t6, 156);
    uint64_t t9 = busy(t4 + t7, 83);
    uint64_t t10 = busy(t9 + t7, 63);
    uint64_t t11 = busy(t8, 73);
    return t10 + t11;
}

#elif GRAPH == 14
#define TASKS 7
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 88);
    uint64_t t1 = busy(x + 2, 135);
    uint64_t t2 = busy(x + 3, 95);
    uint64_t t3 = busy(t0, 99);
    uint64_t t4 = busy(t3, 47);
    uint64_t t5 = busy(t4 + t0, 37);
    uint64_t t6 = busy(x + 7, 200);
    return t1 + t2 + t5 + t6;
}

#elif GRAPH == 15
#define TASKS 10
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 100);
    uint64_t t1 = busy(t0, 103);
    uint64_t t2 = busy(x + 3, 87);
    uint64_t t3 = busy(t2, 56);
    uint64_t t4 = busy(t3 + t0, 105);
    uint64_t t5 = busy(t2 + t1, 171);
    uint64_t t6 = busy(t0, 52);
    uint64_t t7 = busy(t6, 122);
    uint64_t t8 = busy(t4, 100);
    uint64_t t9 = busy(t8, 104);
    return t5 + t7 + t9;
}

#elif GRAPH == 16
#define TASKS 12
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 46);
    uint64_t t1 = busy(x + 2, 103);
    uint64_t t2 = busy(t0, 119);
    uint64_t t3 = busy(x + 4, 102);
    uint64_t t4 = busy(t1 + t2, 156);
    uint64_t t5 = busy(t4, 41);
    uint64_t t6 = busy(x + 7, 66);
    uint64_t t7 = busy(t3, 86);
    uint64_t t8 = busy(t2, 112);
    uint64_t t9 = busy(t7, 145);
    uint64_t t10 = busy(t8 + t0, 108);
    uint64_t t11 = busy(t9 + t2, 115);
    return t5 + t6 + t10 + t11;
}

#elif GRAPH == 17
#define TASKS 10
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 144);
    uint64_t t1 = busy(t0, 127);
    uint64_t t2 = busy(x + 3, 115);
    uint64_t t3 = busy(t1, 145);
    uint64_t t4 = busy(t3, 50);
    uint64_t t5 = busy(t2, 49);
    uint64_t t6 = busy(t5, 88);
    uint64_t t7 = busy(x + 8, 127);
    uint64_t t8 = busy(t4, 84);
    uint64_t t9 = busy(x + 10, 70);
    return t6 + t7 + t8 + t9;
}

#elif GRAPH == 18
#define TASKS 8
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 133);
    uint64_t t1 = busy(t0, 156);
    uint64_t t2 = busy(t1, 54);
    uint64_t t3 = busy(t0, 68);
    uint64_t t4 = busy(x + 5, 119);
    uint64_t t5 = busy(t3 + t0, 81);
    uint64_t t6 = busy(t5, 113);
    uint64_t t7 = busy(t6, 76);
    return t2 + t4 + t7;
}

#elif GRAPH == 19
#define TASKS 7
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 72);
    uint64_t t1 = busy(t0, 69);
    uint64_t t2 = busy(x + 3, 166);
    uint64_t t3 = busy(t2, 40);
    uint64_t t4 = busy(t1, 177);
    uint64_t t5 = busy(t2, 124);
    uint64_t t6 = busy(t4 + t3, 52);
    return t5 + t6;
}

#elif GRAPH == 20
#define TASKS 7
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 41);
    uint64_t t1 = busy(t0, 44);
    uint64_t t2 = busy(t1, 70);
    uint64_t t3 = busy(t1 + t2, 67);
    uint64_t t4 = busy(t3 + t1, 112);
    uint64_t t5 = busy(t2 + t0, 238);
    uint64_t t6 = busy(x + 7, 129);
    return t4 + t5 + t6;
}

#elif GRAPH == 21
#define TASKS 11
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 76);
    uint64_t t1 = busy(x + 2, 74);
    uint64_t t2 = busy(t1, 77);
    uint64_t t3 = busy(t2, 54);
    uint64_t t4 = busy(t2, 205);
    uint64_t t5 = busy(t0, 133);
    uint64_t t6 = busy(t5 + t1, 162);
    uint64_t t7 = busy(t4 + t6, 59);
    uint64_t t8 = busy(t3, 99);
    uint64_t t9 = busy(t6 + t5, 125);
    uint64_t t10 = busy(t8 + t4, 35);
    return t7 + t9 + t10;
}

#elif GRAPH == 22
#define TASKS 7
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 63);
    uint64_t t1 = busy(t0, 150);
    uint64_t t2 = busy(x + 3, 132);
    uint64_t t3 = busy(t2 + t0, 92);
    uint64_t t4 = busy(t0, 132);
    uint64_t t5 = busy(t3, 72);
    uint64_t t6 = busy(t4 + t2, 59);
    return t1 + t5 + t6;
}

#elif GRAPH == 23
#define TASKS 8
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 50);
    uint64_t t1 = busy(x + 2, 73);
    uint64_t t2 = busy(t1, 164);
    uint64_t t3 = busy(t2, 64);
    uint64_t t4 = busy(x + 5, 65);
    uint64_t t5 = busy(t0, 140);
    uint64_t t6 = busy(t5, 147);
    uint64_t t7 = busy(t6, 98);
    return t3 + t4 + t7;
}

#elif GRAPH == 24
#define TASKS 9
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 110);
    uint64_t t1 = busy(x + 2, 154);
    uint64_t t2 = busy(t1, 41);
    uint64_t t3 = busy(t1, 155);
    uint64_t t4 = busy(t2, 116);
    uint64_t t5 = busy(t3 + t0, 61);
    uint64_t t6 = busy(t0 + t4, 103);
    uint64_t t7 = busy(t4 + t2, 56);
    uint64_t t8 = busy(t6 + t0, 104);
    return t5 + t7 + t8;
}

#elif GRAPH == 25
#define TASKS 5
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 130);
    uint64_t t1 = busy(x + 2, 103);
    uint64_t t2 = busy(t0, 84);
    uint64_t t3 = busy(x + 4, 134);
    uint64_t t4 = busy(t1, 47);
    return t2 + t3 + t4;
}

#elif GRAPH == 26
#define TASKS 11
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 166);
    uint64_t t1 = busy(x + 2, 103);
    uint64_t t2 = busy(t0, 39);
    uint64_t t3 = busy(t1 + t2, 157);
    uint64_t t4 = busy(t0, 147);
    uint64_t t5 = busy(t2, 47);
    uint64_t t6 = busy(x + 7, 121);
    uint64_t t7 = busy(t3 + t5, 55);
    uint64_t t8 = busy(t7, 95);
    uint64_t t9 = busy(t4, 121);
    uint64_t t10 = busy(t5, 49);
    return t6 + t8 + t9 + t10;
}

#elif GRAPH == 27
#define TASKS 10
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 143);
    uint64_t t1 = busy(x + 2, 130);
    uint64_t t2 = busy(x + 3, 55);
    uint64_t t3 = busy(t1 + t2, 115);
    uint64_t t4 = busy(t0 + t2, 59);
    uint64_t t5 = busy(t2, 163);
    uint64_t t6 = busy(t5, 58);
    uint64_t t7 = busy(t6 + t3, 80);
    uint64_t t8 = busy(t3, 167);
    uint64_t t9 = busy(t7, 32);
    return t4 + t8 + t9;
}

#elif GRAPH == 28
#define TASKS 6
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 67);
    uint64_t t1 = busy(x + 2, 125);
    uint64_t t2 = busy(t0, 139);
    uint64_t t3 = busy(t2 + t1, 87);
    uint64_t t4 = busy(t1 + t2, 25);
    uint64_t t5 = busy(x + 6, 157);
    return t3 + t4 + t5;
}

#elif GRAPH == 29
#define TASKS 6
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 129);
    uint64_t t1 = busy(x + 2, 82);
    uint64_t t2 = busy(t1, 139);
    uint64_t t3 = busy(x + 4, 115);
    uint64_t t4 = busy(t3, 62);
    uint64_t t5 = busy(t0, 72);
    return t2 + t4 + t5;
}

#elif GRAPH == 30
#define TASKS 8
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 139);
    uint64_t t1 = busy(x + 2, 110);
    uint64_t t2 = busy(t1, 127);
    uint64_t t3 = busy(t0, 131);
    uint64_t t4 = busy(t2 + t3, 81);
    uint64_t t5 = busy(t3, 60);
    uint64_t t6 = busy(t0, 59);
    uint64_t t7 = busy(t4, 93);
    return t5 + t6 + t7;
}

#elif GRAPH == 31
#define TASKS 7
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 142);
    uint64_t t1 = busy(t0, 66);
    uint64_t t2 = busy(t0, 113);
    uint64_t t3 = busy(x + 4, 146);
    uint64_t t4 = busy(x + 5, 90);
    uint64_t t5 = busy(t3 + t4, 32);
    uint64_t t6 = busy(t5, 112);
    return t1 + t2 + t6;
}

#elif GRAPH == 32
#define TASKS 5
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 78);
    uint64_t t1 = busy(t0, 124);
    uint64_t t2 = busy(t0, 138);
    uint64_t t3 = busy(x + 4, 47);
    uint64_t t4 = busy(t3, 113);
    return t1 + t2 + t4;
}

#elif GRAPH == 33
#define TASKS 12
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 44);
    uint64_t t1 = busy(t0, 127);
    uint64_t t2 = busy(t1, 122);
    uint64_t t3 = busy(x + 4, 125);
    uint64_t t4 = busy(t1, 78);
    uint64_t t5 = busy(t3, 83);
    uint64_t t6 = busy(t4, 82);
    uint64_t t7 = busy(t2, 159);
    uint64_t t8 = busy(t6 + t2, 68);
    uint64_t t9 = busy(t8 + t6, 105);
    uint64_t t10 = busy(t7, 69);
    uint64_t t11 = busy(t10 + t4, 138);
    return t5 + t9 + t11;
}

#elif GRAPH == 34
#define TASKS 10
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 91);
    uint64_t t1 = busy(x + 2, 52);
    uint64_t t2 = busy(t0, 45);
    uint64_t t3 = busy(t1, 122);
    uint64_t t4 = busy(t2, 171);
    uint64_t t5 = busy(t0, 84);
    uint64_t t6 = busy(t4, 122);
    uint64_t t7 = busy(t5, 113);
    uint64_t t8 = busy(t6, 124);
    uint64_t t9 = busy(t7 + t0, 77);
    return t3 + t8 + t9;
}

#elif GRAPH == 35
#define TASKS 6
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 144);
    uint64_t t1 = busy(x + 2, 59);
    uint64_t t2 = busy(t1, 97);
    uint64_t t3 = busy(t0, 151);
    uint64_t t4 = busy(t3, 94);
    uint64_t t5 = busy(t3, 55);
    return t2 + t4 + t5;
}

#elif GRAPH == 36
#define TASKS 10
static uint64_t graph(uint64_t x) {
    uint64_t t0 = busy(x + 1, 84);
    uint64_t t1 = busy(x + 2, 86);
    uint64_t t2 = busy(t0, 68);
    uint64_t t3 = busy(t2 + t1, 168);
    uint64_t t4 = busy(x + 5, 111);
    uint64_t t5 = busy(t1, 52);
    uint64_t t6 = busy(x + 7, 138);
    uint64_t t7 = busy(t5, 49);
    uint64_t t8 = busy(t7 + t5, 64);
    uint64_t t9 = busy(t6, 181);
    return t3 + t4 + t8 + t9;
}

#else
#error "GRAPH must be from 1 to 36"
#endif
