import fc from "fast-check";
import { expect, test } from "vitest";
import { cluster, predictedTime } from "../../passes/parallel/tasks/cluster.ts";
import { precedes, TaskGraph } from "../../passes/parallel/tasks/graph.ts";
import { multifit } from "../../passes/parallel/tasks/multifit.ts";
import { mergeDownTo, mergeSmallTasks } from "../../passes/parallel/tasks/threshold.ts";
import { leastPayingCycles, parallelTime } from "../../target/overheads.ts";

/** They match Herz's break-even point, and his four tasks of 1000 cycles that took 6000. */
const overheads = { alpha: 2242, beta: 0, gamma: 1008 };

const graphOf = (...nodes) =>
  TaskGraph.of(nodes.map(([cycles, ...sources]) => ({ cycles, sources })));
const equal = (count, cycles) => graphOf(...Array(count).fill([cycles]));
const members = (graph) => graph.tasks.map((task) => task.members.join(""));

test("the model gives Herz's figures", () => {
  expect(parallelTime(overheads, 4, 1000)).toBeCloseTo(5999, 0);
  expect(parallelTime({ ...overheads, beta: 0.1 }, 2, 1000)).toBeCloseTo(3342);
  expect(leastPayingCycles({ ...overheads, beta: 0.1 }, 0)).toBeCloseTo(2242 / 0.9);
  expect(leastPayingCycles(overheads, 0.75)).toBeCloseTo(3 * 2242);
  expect(leastPayingCycles({ ...overheads, beta: 0.15 }, 0.9)).toBe(Infinity);
});

test.for([
  [1000, 0.5, 1],
  [5000, 0.5, 4],
  [10_000, 0.75, 2],
  [10_000, 0.9, 1],
  [100_000, 0.9, 4],
])("four tasks of %d cycles, at a rho of %d, keep %d cores", ([cycles, rho, kept]) => {
  const graph = equal(4, cycles);
  cluster(graph, { overheads, cores: 64 }, rho);
  expect(graph.tasks).toHaveLength(kept);
});

test("a join is packed onto no more cores than the machine has", () => {
  const graph = equal(6, 100_000);
  cluster(graph, { overheads, cores: 3 }, 0.5);
  expect(graph.tasks.map(({ cycles }) => cycles)).toEqual([200_000, 200_000, 200_000]);
});

test("a path weighs what lies between the common ancestor and the join", () => {
  // Under a large root, two small tasks; beside them all, a task as large.
  const graph = graphOf([50_000], [100, 0], [100, 0], [100, 1, 2], [50_000]);
  cluster(graph, { overheads, cores: 4 }, 0.5);
  expect(members(graph).sort()).toEqual(["0123", "4"]);
  expect(predictedTime(graph, { overheads, cores: 4 })).toBeCloseTo(50_300 + 2242);
});

test("each join of a nest adds its overhead", () => {
  const graph = graphOf([10_000], [20_000], [10_000, 0, 1], [15_000]);
  expect(predictedTime(graph, { overheads, cores: 4 })).toBeCloseTo(30_000 + 2 * 2242);
  expect([graph.idealTime(4), graph.idealTime(1)]).toEqual([30_000, 55_000]);
});

test("MULTIFIT beats longest-first, and keeps pairs apart", () => {
  const items = [3, 3, 2, 2, 2].map((work) => ({ work }));
  expect(multifit(items, 2).longest).toBe(6);
  expect(multifit(items, 2, (a, b) => a.work + b.work < 6).longest).toBe(7);
  expect(multifit(items, 2, (a, b) => a.work + b.work > 4)).toBeUndefined();
});

test("small tasks add up to one that reaches the threshold, or else join a large one", () => {
  const [many, one] = [graphOf([90], [30], [30], [30]), graphOf([90], [90], [5, 0], [5, 0])];
  mergeSmallTasks(many, 80);
  mergeSmallTasks(one, 80);
  expect([members(many), members(one)]).toEqual([
    ["0", "123"],
    ["023", "1"],
  ]);
});

test("every policy keeps each item once, after those that it waits for", () => {
  const node = fc.tuple(fc.nat(20_000), fc.array(fc.nat(), { maxLength: 3 }));
  const policies = [
    (graph) => cluster(graph, { overheads, cores: 4 }, 0.5),
    (graph) => mergeSmallTasks(graph, 10_000),
    (graph) => mergeDownTo(graph, 3),
  ];
  const property = fc.property(fc.array(node, { minLength: 1, maxLength: 14 }), (nodes) => {
    const items = nodes.map(([cycles, picks], i) => ({
      cycles,
      sources: i ? picks.map((n) => n % i) : [],
    }));
    for (const policy of policies) {
      const graph = TaskGraph.of(items);
      policy(graph);
      const { tasks } = graph;
      expect(tasks.flatMap((task) => task.members).sort((a, b) => a - b)).toEqual([
        ...items.keys(),
      ]);
      const homeOf = (item) => tasks.find((task) => task.members.includes(item));
      for (const [item, { sources }] of items.entries()) {
        for (const [from, to] of sources.map((source) => [homeOf(source), homeOf(item)])) {
          expect(
            from === to || (precedes(from, to) && tasks.indexOf(from) < tasks.indexOf(to)),
          ).toBe(true);
        }
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
