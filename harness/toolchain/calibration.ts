/**
 * Fits Herz's constants to a machine as he does: by timing forks of two equal tasks, from empty ones to
 * some that dwarf the overhead. It never looks at the knobs that set the machine's costs.
 */
import { compile, link, type Program, translateC } from "../../compiler/index.ts";
import { sum } from "../../compiler/ir/support.ts";
import type { Machine } from "../../compiler/target/machine.ts";
import type { Calibrator, Overheads } from "../../compiler/target/overheads.ts";
import { SimulationError, simulate } from "../../simulator/index.ts";
import { keyOf } from "../cache/digest.ts";
import { MemoryStore, remembered, type Store } from "../cache/store.ts";
import { library } from "./front-end.ts";

const ROUNDS = 8;
const FIRST_STEPS = 64;

/**
 * Each argument quadruples the tasks, which with none are empty. Named `alone`, it calls one task instead
 * of forking two. It calls nothing of the library, which every run would have to translate.
 */
const SOURCE = `
long __host_fork(void (*)(unsigned long *, long), unsigned long *, long, void *);

__attribute__((noinline)) static void task(unsigned long *frame, long index) {
    unsigned long value = frame[1] + index;
    for (long left = frame[0]; left > 0; left--)
        value = (value ^ value >> 7) + left;
    frame[2 + index] = value;
}

__attribute__((noinline)) static void repeat(int rounds, long steps, int forks) {
    unsigned long frame[4] = {0};
    for (int round = 0; round < rounds; round++) {
        frame[0] = steps;
        frame[1] = frame[2] + frame[3];
        if (forks)
            __host_fork(task, frame, 2, 0);
        else
            task(frame, 0);
    }
}

int main(int argc, char **argv) {
    long steps = argc > 1 ? ${FIRST_STEPS}L << 2 * (argc - 2) : 0;
    int forks = argv[0][0] != 'a';
    repeat(2, steps, forks);
#pragma scop
    repeat(${ROUNDS}, steps, forks);
#pragma endscop
    return 0;
}`;

/** The tasks grow fourfold until they are this many times the overhead, or so many times over. */
const DWARFS = 30;
const MAX_SIZE = 9;

interface Point {
  readonly task: number;
  readonly fork: number;
}

/** Calibrates each machine once, when it is first asked to. */
export function calibrator(store: Store = new MemoryStore()): Calibrator {
  return (machine) => {
    const hardware = { ...machine, name: undefined, description: undefined };
    return remembered(store, "calibration", keyOf(hardware), () => calibrate(machine));
  };
}

function calibrate(machine: Machine): Overheads {
  const program = build(machine);
  const time = (name: "alone" | "forked", size: number): number => {
    const args = Array.from({ length: 1 + size }, () => name);
    const input = { args, stdin: new Uint8Array(), readFile: noFile };
    const { statistics } = simulate(program, { machine, input });
    if (!statistics) throw new SimulationError("the calibration run failed on this machine");
    return statistics.cycles / ROUNDS;
  };
  const [one, four] = [time("alone", 1), time("alone", 2)];
  const points: Point[] = [];
  for (let size = 2; size <= MAX_SIZE; size++) {
    const task = one + ((four - one) * ((1 << (2 * size - 2)) - 1)) / 3;
    const point = { task, fork: time("forked", size) };
    points.push(point);
    if (points.length > 1 && point.task >= DWARFS * (point.fork - point.task)) break;
  }
  // Until a thief has time to take the second task, its parent runs both, which is off the line.
  const onLine = points.filter(overlaps);
  const { alpha, beta } = fitLine(onLine.length >= 2 ? onLine : points);
  return { alpha, beta, gamma: Math.min(alpha, Math.round(time("forked", 0))) };
}

function overlaps({ task, fork }: Point): boolean {
  return fork < 2 * task;
}

/** fork = (1 + beta) task + alpha, by least squares on the relative error, with neither below 0. */
export function fitLine(points: readonly Point[]): Pick<Overheads, "alpha" | "beta"> {
  const mean = (of: (point: Point) => number): number =>
    sum(points.map((point) => of(point) / (point.fork * point.fork))) /
    sum(points.map(({ fork }) => 1 / (fork * fork)));
  const [size, overhead] = [mean(({ task }) => task), mean(({ task, fork }) => fork - task)];
  const spread = mean(({ task }) => (task - size) * (task - size));
  const slope = mean(({ task, fork }) => (task - size) * (fork - task - overhead)) / spread;
  const beta = Math.max(0, Math.round(slope * 1e6) / 1e6);
  return { alpha: Math.max(0, Math.round(overhead - beta * size)), beta };
}

function build(machine: Machine): Program {
  const name = "calibration.c";
  const { unit } = translateC(name, {
    includeDirs: [],
    systemIncludeDirs: [],
    defines: {},
    undefines: [],
    readFile: (file) => (file === name ? Buffer.from(SOURCE) : undefined),
  });
  const settings = { "classical.enabled": true, "alias.level": "local" };
  return compile(link([unit], library()), { settings, machine }).program;
}

function noFile(): undefined {
  return undefined;
}
