/**
 * Programs for the passes that fork: recursions, sequences of calls, and loops with reductions. About
 * half of the parts hold a dependence, which is often of one element, and which no fork may break.
 */
import type { Generator } from "../generator.ts";
import { block } from "../own/scope.ts";
import { Random } from "../random.ts";
import { callSequence } from "./calls.ts";
import { LENGTH, MAX_SIZE, type Part } from "./part.ts";
import { arrayRecursion, treeRecursion, valueRecursion } from "./recursions.ts";
import { reducingLoops } from "./reductions.ts";

const WRITERS = [
  ...[arrayRecursion, arrayRecursion, valueRecursion, treeRecursion],
  ...[callSequence, callSequence, reducingLoops, reducingLoops],
];

export const tasks: Generator = {
  name: "tasks",
  aims: [
    "parallelRecursion.functions",
    "parallelRecursion.symbolic",
    "parallelTasks.forks",
    "parallelLoops.outer",
    "parallelLoops.reductions",
    "arenas.replaced",
  ],
  async generate(seed) {
    const random = new Random(`tasks ${seed}`);
    const trainArgs = random.pick([[], ["only-the-largest"]]);
    return { source: writeProgram(random), includeDirs: [], args: [], trainArgs };
  },
};

function writeProgram(random: Random): string {
  const type = random.pick(["unsigned", "unsigned", "unsigned long", "unsigned char"]);
  const prelude = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define APART __attribute__((noinline)) static
typedef ${type} T;
typedef unsigned long U;
static T a[${LENGTH}], b[${LENGTH}], c[${LENGTH}], d[${LENGTH}];
static U g, h, checksum, state;

APART void mix(U x) { checksum = checksum * 31 + (checksum >> 40) + x; }
APART void renew(T *x) { for (int i = 0; i < ${LENGTH}; i++) { mix(x[i]); state = state * 69069 + 1; x[i] = state >> 20 & 255; } }
APART void refresh(void) { renew(a), renew(b), renew(c), renew(d), mix(g), mix(h); printf("%lx\\n", checksum); }`;
  const parts = random.several(2, 4, (index): Part => {
    const own = random.fork(`part ${index}`);
    return own.pick(WRITERS)(`part${index}`, own);
  });
  const main = block("int main(int argc, char **argv)", [
    ...block(`for (int n = ${MAX_SIZE}; n >= (argc > 1 ? ${MAX_SIZE} : 0); n = n * 2 / 5 - !n)`, [
      ...parts.flatMap(({ use }) => ["refresh();", use]),
    ]),
    "refresh();",
    "return 0;",
  ]);
  const sections = [[prelude], ...parts.map(({ definitions }) => definitions), main];
  return `${sections.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
