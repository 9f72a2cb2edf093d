/** How time and memory grow with a program's size and with its run, and what the smallest costs. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { at } from "../../compiler/ir/support.ts";
import { fixed } from "../../report/wording.ts";
import { columns } from "../cli/terminal.ts";
import { makePlan } from "../study/plan.ts";
import { timeOnNewThread } from "./compiling.ts";
import { CLI, inScratchFolder, measure, runNode } from "./process.ts";
import { medianSeconds } from "./timing.ts";

const GROWTH = 10;
const PIECES = 40;
/** In the smaller of two functions that have one shape throughout. */
const STATEMENTS = 300;
const ROUNDS = 60;
const START_SAMPLES = 31;
const ONE_LINE = "int main(void) { return 0; }\n";

type Growth = readonly [small: number, large: number];

export function benchGrowth(): Promise<void> {
  return inScratchFolder(async (folder) => {
    console.log(
      `${GROWTH} times the work, under I-CS. Times leave out start-up; memory is a whole process's peak.\n`,
    );
    const rows = [
      ["", "seconds", "then", "time ratio", "MB", "then", "memory ratio"],
      ["source, as more functions", ...(await compiling(folder, manyFunctions))],
      ["source, as one long function", ...(await compiling(folder, longFunction))],
      ["one block of array accesses", ...(await compiling(folder, arrayAccesses, STATEMENTS / 3))],
      ["one switch", ...(await compiling(folder, wideSwitch, STATEMENTS))],
      ["locals live across branches", ...(await compiling(folder, liveLocals, STATEMENTS / 4))],
      ["instructions simulated", ...(await simulating(folder))],
    ];
    console.log(columns(rows, "lrrrrrr").join("\n"));
  });
}

export function benchStart(): Promise<void> {
  return inScratchFolder(async (folder) => {
    writeFileSync(join(folder, "one.c"), ONE_LINE);
    const time = (...args: string[]) => medianSeconds(START_SAMPLES, () => runNode(folder, args));
    const [bare, run] = [await time("-e", "0"), await time(CLI, "run", "one.c")];
    console.log(`A one-line program, median of ${START_SAMPLES} runs\n`);
    const rows = [
      ["", "seconds", "time ratio"],
      ["node -e 0", fixed(bare, 3), "1.0"],
      ["epicbench run", fixed(run, 3), fixed(run / bare, 1)],
    ];
    console.log(columns(rows, "lrr").join("\n"));
  });
}

async function compiling(
  folder: string,
  sourceOf: (pieces: number) => string,
  fewest = PIECES,
): Promise<string[]> {
  const prepare = async (pieces: number) => {
    const file = join(folder, `${pieces}.c`);
    writeFileSync(file, sourceOf(pieces));
    const benchmarks = [{ name: "grown", sources: [file], inputs: { ref: {} } }];
    const study = { name: "bench", suites: [{ name: "bench", benchmarks }], configs: ["I-CS"] };
    const { megabytes } = await measure(folder, [CLI, "compile", file, "--emit", "remarks"]);
    return { cell: at(makePlan(study, {}).cells, 0), megabytes };
  };
  const [small, large] = [await prepare(fewest), await prepare(GROWTH * fewest)];
  // The first warms the thread, without which the small program would flatter the ratio.
  const seconds = await timeOnNewThread([large.cell, small.cell, large.cell]);
  return [
    ...shown([at(seconds, 1), at(seconds, 2)], 2),
    ...shown([small.megabytes, large.megabytes], 0),
  ];
}

async function simulating(folder: string): Promise<string[]> {
  writeFileSync(join(folder, "long.c"), LONG_RUN);
  const run = (rounds: number) =>
    measure(folder, [CLI, "run", "long.c", "--train-args", "1", "--", String(rounds)]);
  const [none, small, large] = [await run(0), await run(ROUNDS), await run(GROWTH * ROUNDS)];
  return [
    ...shown([small.seconds - none.seconds, large.seconds - none.seconds], 2),
    ...shown([small.megabytes, large.megabytes], 0),
  ];
}

function shown([small, large]: Growth, digits: number): string[] {
  return [fixed(small, digits), fixed(large, digits), fixed(large / small, 2)];
}

/** Arithmetic, a branch and a loop, all of which run. */
function piece(n: number): string {
  return `
    x = x * ${2 * n + 3} + (y >> ${n % 7});
    if (x & ${1 << (n % 5)}) y += table[x % 64] ^ ${n}; else table[y % 64] -= x;
    for (unsigned i = 0; i < 8 + x % 8; i++) y += table[i + ${n % 48}] * ${n + 5};`;
}

function programOf(functions: string, calls: string): string {
  return `unsigned table[64];\n${functions}
    int main(void) { unsigned x = 1; for (int round = 0; round < 50; round++) { ${calls} } table[0] = x; }\n`;
}

function functionOf(name: string, body: string): string {
  return `__attribute__((noinline)) unsigned ${name}(unsigned x) { unsigned y = x; ${body} return x ^ y; }\n`;
}

function manyFunctions(pieces: number): string {
  const numbers = Array.from({ length: pieces }, (_, n) => n);
  const functions = numbers.map((n) => functionOf(`f${n}`, piece(n)));
  return programOf(functions.join(""), numbers.map((n) => `x = f${n}(x);`).join("\n"));
}

function longFunction(pieces: number): string {
  return oneFunction(repeated(pieces, piece));
}

/** Loads at constant indices are reused, which keeps hundreds of values live. */
function arrayAccesses(pieces: number): string {
  const accesses = (n: number) =>
    `x += wide[${(7 * n) % 512}] ^ y; wide[${(13 * n + 1) % 512}] = x; y += table[x % 64];\n`;
  return `unsigned wide[512];\n${oneFunction(repeated(pieces, accesses))}`;
}

/** Each case falls into the next, so each has a phi. */
function wideSwitch(pieces: number): string {
  const cases = repeated(pieces, (n) => `case ${n}: y = y * 3 + ${n};\n`);
  return oneFunction(`switch (x % ${pieces}) { ${cases} }`);
}

/** Every local is live from its own branch to the end. */
function liveLocals(pieces: number): string {
  const define = (n: number) =>
    `unsigned v${n} = x * ${2 * n + 3} + y; if (v${n} & 8) y ^= v${n} >> 3; else y += table[y % 64];\n`;
  return oneFunction(repeated(pieces, define) + repeated(pieces, (n) => `y = y * 3 + v${n};\n`));
}

function oneFunction(body: string): string {
  return programOf(functionOf("f", body), "x = f(x);");
}

function repeated(count: number, textOf: (n: number) => string): string {
  return Array.from({ length: count }, (_, n) => textOf(n)).join("");
}

/** Each round walks a table that is larger than L2, with a branch that cannot be predicted. */
const LONG_RUN = `#include <stdlib.h>
#define SIZE (1 << 17)
unsigned table[SIZE];
int main(int argc, char **argv) {
    unsigned x = 1;
    for (int rounds = atoi(argv[1]); rounds > 0; rounds--)
        for (int i = 0; i < SIZE; i++) {
            x = x * 1664525 + 1013904223;
            if (x & 1 << 20)
                table[x >> 15] += table[i];
        }
}
`;
