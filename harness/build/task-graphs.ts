/** The random task graphs of `suites/tasks`, as C. */
import { Random } from "../fuzz/random.ts";

const GRAPHS = 36;
/** Each task continues one of this many chains, so no more tasks than this can run at once. */
const CHAINS = 4;
const CROSS_EDGE_CHANCE = 0.4;

interface Task {
  /** Its size, as a percentage of the mean. */
  percent: number;
  /** The earlier tasks whose results it needs. */
  needs: number[];
}

function randomGraph(random: Random): Task[] {
  const lastOfChain = new Map<number, number>();
  const tasks = random.several(5, 12, (index) => {
    const chain = random.integer(1, CHAINS);
    const crosses = index > 0 && random.chance(CROSS_EDGE_CHANCE);
    const needs = [lastOfChain.get(chain), crosses ? random.integer(0, index - 1) : undefined];
    lastOfChain.set(chain, index);
    return {
      size: random.integer(25, 175),
      needs: [...new Set(needs)].filter((task) => task !== undefined),
    };
  });
  const mean = tasks.reduce((sum, { size }) => sum + size, 0) / tasks.length;
  return tasks.map(({ size, needs }) => ({ percent: Math.round((100 * size) / mean), needs }));
}

function graphSource(tasks: Task[]): string[] {
  const sum = (indices: number[]) => indices.map((index) => `t${index}`).join(" + ");
  const last = [...tasks.keys()].filter((i) => !tasks.some(({ needs }) => needs.includes(i)));
  return [
    `#define TASKS ${tasks.length}`,
    "static uint64_t graph(uint64_t x) {",
    ...tasks.map(
      ({ needs, percent }, index) =>
        `    uint64_t t${index} = busy(${sum(needs) || `x + ${index + 1}`}, ${percent});`,
    ),
    `    return ${sum(last)};`,
    "}",
  ];
}

export function taskGraphsHeader(): string {
  const graphs = Array.from({ length: GRAPHS }, (_, index) => [
    `#${index === 0 ? "if" : "elif"} GRAPH == ${index + 1}`,
    ...graphSource(randomGraph(new Random(`task graph ${index + 1}`))),
    "",
  ]);
  return [
    "/* Written by `npm run generate`, from harness/build/task-graphs.ts. */",
    '#include "busy.h"',
    "",
    ...graphs.flat(),
    "#else",
    `#error "GRAPH must be from 1 to ${GRAPHS}"`,
    "#endif",
    "",
  ].join("\n");
}
