import { expect, test } from "vitest";
import { printProgram } from "../../../compiler/ir/text/print.ts";
import { findRaces, observe, run } from "../../../simulator/index.ts";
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
  for (const name of ["alternating", "loose_bound"])
    expect(said(name), name).toContain("if a run-time check finds its arrays apart");
  expect(counters.parallelRecursion).toMatchObject({ functions: 16, loops: 3, versioned: 2 });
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
    sized_by_result: /an array between them is sized by the result of the call/,
    sets_then_gets: /held back by an? \w+ dependence/,
    tail_write: /an output dependence from the store at line \d+ \(called from/,
    updates_ring: /what pointers in memory lead to is not told apart/,
    relinks: /what pointers in memory lead to is not told apart/,
    marks_until: /its loop has not exactly one exit/,
    straddles: /held back by an? \w+ dependence/,
    mutual: /held back by an? \w+ dependence/,
    escaping_local: /what pointers in memory lead to is not told apart/,
    recovers: /the call of longjmp at line \d+ must stay in order/,
    reports_progress: /the call of printf at line \d+ must stay in order/,
  };
  for (const [name, reason] of Object.entries(reasons)) expect(said(name), name).toMatch(reason);
  const sequential = compileCases("recursion-refused.c", { "machine.cores": 4 });
  expect(printProgram(program)).toBe(printProgram(sequential.program));
});

test("a task that runs out of memory ends the program as the sequential one does", () => {
  const { said, program } = parallelise("recursion-exits.c", ALL);
  expect(said("grows")).toBe("2 calls run in parallel, at every level");
  for (const taskOrder of ["reverse", 1] as const) {
    const { outcome, output } = run(program, { ...guest, taskOrder });
    expect([outcome, Buffer.from(output.stdout).toString()]).toEqual([
      { kind: "exited", status: 0 },
      "growing\nno room at depth 0\n",
    ]);
  }
});

test("no task may exit if the program has exit handlers, which could see the others' work", () => {
  const { said } = parallelise("recursion-handlers.c", ALL);
  expect(said("numbers")).toMatch(/the call of exit at line \d+ must stay in order/);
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
