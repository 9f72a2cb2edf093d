import { expect, test } from "vitest";
import { printProgram } from "../../../compiler/ir/text/print.ts";
import { findRaces, observe } from "../../../simulator/index.ts";
import { compileCases, guest } from "./support.ts";

function parallelise(file: string, set, config = "O-NS") {
  const knobs = {
    "parallel.recursion": true,
    "machine.cores": 4,
    "profile.input": "train",
    ...set,
  };
  const result = compileCases(file, knobs, { config });
  return { ...result, said: (name) => result.remarks("parallelRecursion", name) };
}

const ALL = { "granularity.policy": "all" };

test("the textbook forms fork, and their tasks do not race", () => {
  const { said, program, counters } = parallelise("recursion.c", ALL);
  const pairs = ["fib", "merge_sort", "by_length", "through_global", "quick_sort", "by_rows"];
  for (const name of [...pairs, "quick_by_length", "guarded_walk", "copy_tree", "through_locals"])
    expect(said(name), name).toBe("2 calls run in parallel, at every level");
  for (const name of ["queens", "queens_on_copies", "wide"])
    expect(said(name), name).toBe("the loop's calls run in parallel, at every level");
  expect(said("tak")).toMatch(/held back by the result of the call.*\n3 calls run in parallel/);
  expect(said("alternating")).toContain("if a run-time check finds its arrays apart");
  expect(counters.parallelRecursion).toMatchObject({ functions: 15, loops: 3, versioned: 1 });
  const { outcome, races } = findRaces(program, guest);
  expect([outcome.kind, races]).toEqual(["exited", []]);
});

test("calls that depend on each other are refused by name, and their code is as it was", () => {
  const { said, program } = parallelise("recursion-refused.c", ALL);
  const reasons = {
    shared_midpoint: /dependence from the load at line 7 to the store at line 7/,
    reads_past: /anti dependence from the load at line 17 to the store at line 17$/,
    shared_scratch: /output dependence from the store at line 31 to the store at line 31$/,
    wraps: /no bounds were found/,
    counts: /dependence from the load at line 46 to the store at line 46$/,
    buried_write: /the store at line 50 \(called from line 51 \(called from line 55\)\)$/,
    chained: /held back by the result of the call at line 62$/,
    searches: /whether it is made is decided by the result of the call/,
    converging: /dependence from .* no bounds were found/,
    relays: /flow dependence from the store at line 90/,
    prints: /the call of printf at line 98 must stay in order/,
    jumps: /the call of longjmp at line 106 must stay in order/,
    updates_tree: /the store at line 115; what pointers in memory lead to is not told apart/,
    shared_counter: /dependence from the load at line 122 to the store at line 122$/,
    loop_between: /a loop lies between them/,
    one_board: /its loop carries an anti dependence .* to the store at line 139$/,
    resets_sum: /for more than an integer sum$/,
    float_sum: /floating-point sums are never reordered/,
  };
  for (const [name, reason] of Object.entries(reasons)) expect(said(name), name).toMatch(reason);
  const sequential = compileCases("recursion-refused.c", { "machine.cores": 4 });
  expect(printProgram(program)).toBe(printProgram(sequential.program));
});

/** A tree of forks with so many leaves has two tasks fewer than twice that. */
test.for([
  [32, { "granularity.loadFactor": 8 }],
  [4, { "granularity.loadFactor": 1, "machine.cores": 3 }],
  [8, { "granularity.maxDepth": 3 }],
  [1, { "granularity.maxDepth": 0 }],
  [1, { "machine.cores": 1 }],
  [4, { "granularity.minTaskCycles": 700 }],
  [256, ALL],
])("a recursion is cut into %i chunks under %o", ([leaves, set]) => {
  const { program, said } = parallelise(
    "recursion-cutoff.c",
    { "granularity.minTaskCycles": 1, ...set },
    "O0",
  );
  let tasks = 0;
  observe(program, guest, { taskStarted: () => tasks++ });
  expect(tasks, said("halves")).toBe(2 * leaves - 2);
});

test("a fresh counter is a conflict only without the lifetime filter", () => {
  const said = (set) => parallelise("recursion-cutoff.c", set, "O0").said("sums");
  expect(said({})).toMatch(/^could be parallel, but in training a call held about \d+ cycles/);
  expect(said({ "parallel.lifetimeFilter": false })).toMatch(/^not parallel .* dependence/);
});
