/** The lower bounds on a loop's interval, and the paths and cycles of dependences behind them. */
import type { Machine } from "../../target/machine.ts";
import type { OpClass } from "../../target/op-class.ts";
import { BUNDLE_SLOTS, portTable } from "../../target/ports.ts";
import type { Operation } from "./body.ts";
import type { Dependence, LoopGraph } from "./graph.ts";

/** The least interval that leaves a port and a slot for each operation, and for the branch. */
export function resourceBound(operations: readonly Operation[], machine: Machine): number {
  const table = portTable(machine);
  const counts = new Map<OpClass, number>();
  for (const { kind } of operations) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  const demands = [{ ports: table.extend.I, count: 0 }];
  let slots = operations.length + 1;
  // No template has two F slots, or three M slots.
  let floats = 0;
  let memory = 0;
  counts.forEach((count, kind) => {
    const { M, I, F, B, L } = table[kind];
    demands.push({ ports: M | I | F | B | L, count });
    if (L) slots += count;
    if (F) floats += count;
    if (M && !I) memory += count;
  });
  let bound = Math.max(slots / BUNDLE_SLOTS, floats, memory / 2) / machine.issue.bundles;
  for (const { ports } of demands) {
    let confined = 0;
    let width = 0;
    for (const other of demands) if ((other.ports & ~ports) === 0) confined += other.count;
    for (let left = ports; left !== 0; left &= left - 1) width++;
    bound = Math.max(bound, confined / width);
  }
  return Math.ceil(bound);
}

/** The least interval that no cycle of dependences outlasts. Each cycle found gives the next to try. */
export function recurrenceBound(graph: LoopGraph): number {
  for (let interval = 1; ; ) {
    const { cycle } = longestPaths(graph, interval);
    if (!cycle) return interval;
    interval = Math.ceil(cycle.latency / cycle.distance);
  }
}

/** The longest path from each operation, at an interval that the recurrences allow. */
export function findHeights(graph: LoopGraph, interval: number): readonly number[] {
  const { heights, cycle } = longestPaths(graph, interval);
  if (cycle) throw new Error(`a recurrence outlasts the interval ${interval}`);
  return heights;
}

type Length = Pick<Dependence, "latency" | "distance">;

/** By Bellman and Ford. If the paths' first steps ever form a cycle, the interval is too short for it. */
function longestPaths(graph: LoopGraph, interval: number): { heights: number[]; cycle?: Length } {
  const heights = new Array<number>(graph.size).fill(0);
  const firstSteps = new Array<Dependence | undefined>(graph.size).fill(undefined);
  for (;;) {
    let grew = false;
    for (let from = graph.size - 1; from >= 0; from--) {
      for (const dependence of graph.outOf(from)) {
        const { to, latency, distance } = dependence;
        const height = (heights[to] ?? 0) + latency - distance * interval;
        if (height <= (heights[from] ?? 0)) continue;
        heights[from] = height;
        firstSteps[from] = dependence;
        grew = true;
      }
    }
    if (!grew) return { heights };
    const cycle = findCycle(firstSteps);
    if (cycle) return { heights, cycle };
  }
}

function findCycle(steps: readonly (Dependence | undefined)[]): Length | undefined {
  const reachedFrom = new Array<number>(steps.length).fill(-1);
  for (let start = 0; start < steps.length; start++) {
    let step = steps[start];
    for (; step && reachedFrom[step.from] === -1; step = steps[step.to]) {
      reachedFrom[step.from] = start;
    }
    if (!step || reachedFrom[step.from] !== start) continue;
    let { latency, distance } = step;
    for (let next = steps[step.to]; next && next !== step; next = steps[next.to]) {
      latency += next.latency;
      distance += next.distance;
    }
    return { latency, distance };
  }
  return undefined;
}

/** Whether each operation lies on a cycle through another, by Tarjan's components. */
export function findRecurrent(graph: LoopGraph): boolean[] {
  const { size } = graph;
  const recurrent = new Array<boolean>(size).fill(false);
  /** Each operation's place in `open`: -1 before it is reached, and `size` once it has left. */
  const places = new Array<number>(size).fill(-1);
  const open: number[] = [];
  const visit = (index: number): number => {
    const known = places[index] ?? size;
    if (known >= 0) return known;
    const place = open.push(index) - 1;
    places[index] = place;
    let lowest = place;
    for (const { to } of graph.outOf(index)) lowest = Math.min(lowest, visit(to));
    if (lowest < place) return lowest;
    const isCycle = open.length > place + 1;
    while (open.length > place) {
      const member = open.pop() ?? index;
      places[member] = size;
      recurrent[member] = isCycle;
    }
    return size;
  };
  for (let index = 0; index < size; index++) visit(index);
  return recurrent;
}
