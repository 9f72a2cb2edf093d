/**
 * Programs for the transformations of loop nests: runs of array loops with like bounds. A kernel is
 * called at every small size, and with its pointers at every small distance from each other.
 */
import type { Generator } from "../generator.ts";
import { block, type Lines } from "../own/scope.ts";
import { Random } from "../random.ts";
import { BodyWriter, SIDE } from "./bodies.ts";
import { MAX_SIZE } from "./headers.ts";

const MAX_SKEW = 3;
const LENGTH = SIDE + MAX_SKEW;

export const loops: Generator = {
  name: "loops",
  aims: [
    "fusion.fused",
    "fusion.guarded",
    "fusion.shifted",
    "fusion.contracted",
    "fusion.raised",
    "fusion.sunk",
  ],
  async generate(seed) {
    const random = new Random(`loops ${seed}`);
    const trainArgs = random.pick([[], ["only-long-loops"]]);
    return { source: writeProgram(random), includeDirs: [], args: [], trainArgs };
  },
};

function writeProgram(random: Random): string {
  const type = random.pick([
    "unsigned",
    "unsigned long",
    "unsigned char",
    "double",
    "double",
    "float",
  ]);
  const prelude = `#include <stdio.h>
#include <stdlib.h>
#define APART __attribute__((noinline)) static
typedef ${type} T;
static T a[${LENGTH}], b[${LENGTH}], c[${LENGTH}], d[${LENGTH}], scratch[${LENGTH}], g, h, k, u;
static T left[${SIDE}][${SIDE}], right[${SIDE}][${SIDE}], cells[${SIDE * SIDE}];
static volatile T port;
static unsigned char order[${SIDE}];
static unsigned long checksum, state;

APART T twice(T x) { return x + x; }
APART void bump(T *x) { *x += 1; }
APART void mix(T x) { union { unsigned long bits; T value; } as = {1}; if (x == x) as.value = x; checksum = checksum * 31 + (checksum >> 40) + as.bits; }
APART void renew(T *x, int count) { while (count-- > 0) { mix(*x); state = state * 69069 + 1; *x++ = state >> 20 & 15; } }
APART void refresh(void) {
  renew(a, ${LENGTH}), renew(b, ${LENGTH}), renew(c, ${LENGTH}), renew(d, ${LENGTH});
  for (int row = 0; row < ${SIDE}; row++) renew(left[row], ${SIDE}), renew(right[row], ${SIDE});
  renew(cells, ${SIDE * SIDE}), renew(&g, 1), renew(&k, 1), renew(&u, 1), mix(port);
  printf("%lx\\n", checksum);
}`;
  return `${[[prelude], kernel(random), main(random)].map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function kernel(random: Random): Lines {
  const temporary = random.pick([
    `T t[${LENGTH}] = {0};`,
    `static T t[${LENGTH}];`,
    `T *t = calloc(${LENGTH}, sizeof *t);`,
  ]);
  const writer = new BodyWriter(random, {
    vectors: random.pick([
      ["a", "b", "c", "d"],
      ["a", "b", "t", "t"],
      ["a", "t"],
      ["p", "q", "c", "d", "t"],
    ]),
    matrices: random.pick([
      ["left", "right"],
      ["left", "right", "flat"],
    ]),
    offsets: random.pick([0, 0.2, 0.6]),
    wildness: random.pick([0, 0, 0.02, 0.08]),
  });
  const sequence = writer.sequence();
  return block("APART void kernel(int n, T *p, T *q, T *flat, int pitch)", [
    "T s0 = 0, s1 = k, s2 = 2, s3 = u, r = 1;",
    "int i = 0, j = 0;",
    "size_t size = n < 0 ? 0 : n;",
    temporary,
    ...(random.chance(0.2) ? block("for (int step = 0; step < 2; step++)", sequence) : sequence),
    "mix(s0), mix(s1), mix(s2), mix(s3);",
    ...(random.chance(0.5) ? ["mix(i + 50), mix(j + 50), mix(r), mix(h), mix(scratch[1]);"] : []),
  ]);
}

function main(random: Random): Lines {
  const other = random.pick(["a", "b", "(round & 1 ? a : b)"]);
  const pitch = random.pick([`${SIDE}`, `${SIDE} - round % 2 * (${MAX_SIZE} - n) / 2`]);
  return block("int main(int argc, char **argv)", [
    `for (int e = 0; e < ${SIDE}; e++) order[e] = e * 7 % ${SIDE};`,
    // Downwards, so that a call may read what a longer one left behind.
    ...block(
      `for (int n = ${MAX_SIZE}, round = 0, least = argc > 1 ? ${MAX_SIZE - 4} : -1; n >= least; round++)`,
      [
        "refresh();",
        `kernel(n, a + round % 3, ${other} + round % ${MAX_SKEW + 1}, cells, ${pitch});`,
        "n -= n > 8 ? 2 : round % 2;",
      ],
    ),
    "refresh();",
    "return 0;",
  ]);
}
