/** What every program starts with: its types, its linked structures and its checksum. */
import type { Place } from "./scope.ts";
import { DOUBLE, I8, I32, I64, U8 } from "./types.ts";

export const NODES = 16;
export const TABLE_LENGTH = 8;
export const MATRIX_SIDE = 16;

/** `access` ends in `.` or `->`. */
export function nodeMembers(access: string): Place[] {
  const members = { key: I32, value: I64, weight: DOUBLE, flags: U8, delta: I8 };
  return Object.entries(members).map(([name, type]) => ({ text: access + name, type }));
}

export const PRELUDE = `#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
typedef signed char i8; typedef short i16; typedef int i32; typedef long i64;
typedef unsigned char u8; typedef unsigned short u16; typedef unsigned u32; typedef unsigned long u64;
struct node { struct node *next; i32 key; unsigned flags : 5; signed delta : 7; i64 value; double weight; };
struct tagged { int boxed; union { i64 number, *box; } as; };
union cell { u64 whole; u32 halves[2]; i16 quarters[4]; };
static struct node nodes[${NODES}], *head, *table[${TABLE_LENGTH}];
static struct tagged tagged[${TABLE_LENGTH}];
static union cell cells[${TABLE_LENGTH}];
static i32 matrix[${MATRIX_SIDE}][${MATRIX_SIDE}];
static u64 checksum, state;
static int bias;

static void mix(u64 x) { checksum = (checksum ^ checksum >> 29 ^ x) * 0x100000001b3ul; }
static void mix_real(double x) { union { double real; u64 bits; } u = {x}; mix(x == x ? u.bits : 1); }
static i32 to_int(double x) { return x > -2e9 && x < 2e9 ? (i32)x : 7; }
static double tame(double x) { return x > -1e6 && x < 1e6 ? x : 1.5; }
__attribute__((noinline)) static u64 draw(void) { state = state * 6364136223846793005ul + 1442695040888963407ul; return state ^ state >> 32; }
static double draw_real(void) { return (i16)draw() / 64.0; }

static void link_nodes(void) {
  head = 0;
  for (int k = 0; k < ${NODES}; k++) {
    struct node *node = &nodes[k];
    int slot = k % ${TABLE_LENGTH};
    mix(node->key ^ node->value ^ node->flags ^ node->delta ^ cells[slot].whole), mix_real(node->weight);
    node->key = draw(), node->value = cells[slot].whole = draw(), node->weight = draw_real();
    if (draw() % 8) node->next = head, head = node;
    table[slot] = (u8)draw() < bias ? 0 : node;
    if ((tagged[slot].boxed = (u8)draw() < bias)) tagged[slot].as.box = &node->value;
    else tagged[slot].as.number = draw();
  }
}`;
