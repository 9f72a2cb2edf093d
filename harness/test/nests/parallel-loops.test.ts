import { expect, test } from "vitest";
import { run, simulate } from "../../../simulator/index.ts";
import { programJob } from "../../program.ts";
import { compileCases, guest } from "./support.ts";

function parallelise(set = {}, options = {}) {
  const knobs = { "parallel.loops": true, "granularity.policy": "all", "machine.cores": 3, ...set };
  const result = compileCases("parallel.c", knobs, options);
  return { ...result, said: (name) => result.remarks("parallelLoops", name) };
}

test("loops that carry nothing are shared out, in any order, and the others name what they carry", () => {
  const { said, program } = parallelise();
  const accepted = [
    "private_sum",
    "sum_in_memory",
    "reductions",
    "last_value",
    "local_array",
    "through_pointers",
  ];
  for (const name of accepted) expect(said(name), name).toBe("parallel, in at most 48 tasks");
  const reasons = {
    reads_behind: /carries a flow dependence on x from the store at line \d+ to the load/,
    reads_ahead: /carries an anti dependence on x/,
    scratch_array: /only scalars are privatised: .* on scratch/,
    histogram: /carries an? \w+ dependence on y/,
    prints: /must stay in order/,
    floating_sum: /floating-point sums are never reordered/,
    running_sum: /flow dependence through the scalar/,
    place_of_the_greatest: /flow dependence through the scalar/,
    search: /can be left from within its body/,
  };
  for (const [name, reason] of Object.entries(reasons)) expect(said(name), name).toMatch(reason);
  const output = (taskOrder) => run(program, { ...guest, taskOrder }).output.stdout;
  for (const order of ["reverse", 1]) expect(output(order)).toEqual(output("forward"));
});

test("the memory model takes a private sum for a dependence", () => {
  const { said } = parallelise({ "dependence.model": "memory" });
  expect(said("private_sum")).toContain("which dependence.model=memory takes for one cell");
});

test("one core forks nothing under the threshold policy", () => {
  const { said, counters } = parallelise({ "granularity.policy": "threshold", "machine.cores": 1 });
  expect(said("private_sum")).toBe("could be parallel, but no task can pay on this machine");
  expect(counters.parallelLoops).toMatchObject({ outer: 0, inner: 0 });
});

test("a fork stays hot if training tested its size, and is cold if training never came to it", () => {
  const { program } = compileCases(
    "loop-sizes.c",
    { "parallel.loops": true, "machine.cores": 4 },
    { whole: true },
  );
  const hottest = (name) =>
    Math.max(...program.functions.find((fn) => fn.name === name).blocks.map((b) => b.weight));
  expect(hottest("tested.task1")).toBeGreaterThan(0);
  expect(hottest("unreached.task1")).toBe(0);
});

test("cluster times a loop, and so leaves one serial that a count of operations would fork", () => {
  const forks = (workEstimate) => {
    const set = {
      "parallel.loops": true,
      "machine.cores": 4,
      granularity: { policy: "cluster", workEstimate },
    };
    const { program } = compileCases("loop-sizes.c", set, { whole: true, config: "I-CS" });
    const { machine } = programJob(["loop-sizes.c"], { set });
    return simulate(program, { ...guest, machine }).statistics.counters.forks;
  };
  expect([forks("counted"), forks("auto")]).toEqual([40, 0]);
});
