import { describe, expect, test } from "vitest";
import { readKnobs } from "../../../compiler/knobs.ts";
import { leastTaskCycles } from "../../../compiler/passes/parallel/policy.ts";
import { watchedMachine } from "../../../compiler/reads.ts";
import { simulate } from "../../../simulator/index.ts";
import { programJob } from "../../program.ts";
import { calibrator, fitLine } from "../../toolchain/calibration.ts";
import { compileCases, guest } from "../nests/support.ts";

const FILE = "../tasks/sizes.c";

function compiled(policy, set = {}) {
  const all = { "parallel.tasks": true, "machine.cores": 4, "granularity.policy": policy, ...set };
  const { program, remarks, counters } = compileCases(FILE, all, { whole: true });
  const { machine } = programJob([FILE], { set: all });
  const { statistics } = simulate(program, { ...guest, machine });
  const said = (name) => remarks("parallelTasks", name);
  return { said, program, statistics, counted: counters.parallelTasks };
}

test("threshold weighs each call by its own site, and tests symbolic sizes as it runs", () => {
  const { said, program, statistics } = compiled("threshold");
  expect(said("four_small")).toMatch(/^could be 4 tasks, but .* are not both 20000 or more/);
  expect(said("lopsided")).toMatch(/^could be 2 tasks, but the largest, of \d{5} and \d\d cycles/);
  expect(said("two_large")).toBe("forked as 2 tasks");
  expect(said("one_large_three_thirds")).toBe("forked as 2 tasks");
  expect(said("symbolic")).toBe("forked as 2 tasks, if two are large enough at run time");
  expect(said("halve")).toContain("a recursive call has no one size");
  expect(said("allocating")).toContain("where arenas may cost");
  // Two in each of five rounds, one of the two calls of `symbolic`, and two in `sized_by_tasks`.
  expect(statistics.counters.forks).toBe(13);
  // A task that never forked in training is not taken for cold code.
  const task = program.functions.find(({ name }) => name === "never_large.task1");
  expect(Math.max(...task.blocks.map(({ weight }) => weight))).toBeGreaterThan(100);
});

test("cluster keeps Herz's four small tasks serial, and predicts the run", () => {
  const { said, statistics, counted } = compiled("cluster");
  expect(said("four_small")).toMatch(/^could be 4 tasks, but .* would gain too little/);
  expect(said("lopsided")).toContain("would gain too little");
  expect(said("two_large")).toBe("forked as 2 tasks");
  expect(counted.predictedCycles / statistics.cycles).toBeCloseTo(1, 1);
  expect(counted.blindCycles).toBeLessThan(counted.predictedCycles);
  expect(counted.serialCycles / statistics.cycles).toBeGreaterThan(1.2);
});

test("all forks small tasks, but leaves a recursion to its own pass", () => {
  const set = { "parallel.tasks": true, "parallel.recursion": true, "granularity.policy": "all" };
  const { remarks } = compileCases(FILE, set);
  expect(remarks("parallelTasks", "four_small")).toBe("forked as 4 tasks");
  expect(remarks("parallelTasks", "halve")).toBe("");
});

describe("calibration", () => {
  test("a line is recovered from its points", () => {
    const points = [3000, 20_000, 500_000].map((task) => ({ task, fork: 1.125 * task + 900 }));
    expect(fitLine(points)).toEqual({ alpha: 900, beta: 0.125 });
  });

  test("it finds a preset's break-even point, which loops then obey, and keys the cache by it", () => {
    const reads = new Set();
    const { machine } = programJob([FILE], { machine: "nehalem-signal" });
    const calibrate = calibrator();
    const overheads = () => calibrate(watchedMachine(machine, reads));
    const settings = { "granularity.policy": "cluster", "granularity.rho": 0.5 };
    const knobsOf = (group) => readKnobs(group, settings);
    expect(leastTaskCycles({ knobsOf, machine, overheads }) / 4636).toBeCloseTo(1, 1);
    reads.clear();
    expect(overheads().gamma).toBeLessThanOrEqual(overheads().alpha);
    expect(reads).toContain("tasks.spawnCycles");
  });
});
