/** The lower bounds on a loop's interval, and the paths and cycles of dependences behind them. */
import { append, at } from "../../ir/support.ts";
import type { Machine } from "../../target/machine.ts";
import { BUNDLE_SLOTS, portTable } from "../../target/ports.ts";
import type { Operation } from "./body.ts";
import type { Dependence } from "./graph.ts";

/** The least interval that leaves a port and a slot for each operation, and for the branch. */
export function resourceBound(operations: readonly Operation[], machine: Machine): number {
  const table = portTable(machine);
  const { bundles } = machine.issue;
  const ports = operations.map(({ kind }) => table[kind]);
  const masks = ports.map(({ M, I, F, B, L }) => M | I | F | B | L);
  const byPorts = [...new Set([...masks, table.extend.I])].map((mask) => {
    const width = mask.toString(2).replaceAll("0", "").length;
    return masks.filter((other) => (other & ~mask) === 0).length / width;
  });
  const slots = ports.length + ports.filter(({ L }) => L).length + 1;
  // No template has two F slots, or three M slots.
  const floats = ports.filter(({ F }) => F).length;
  const memory = ports.filter(({ M, I }) => M && !I).length;
  const bySlots = [slots / BUNDLE_SLOTS, floats, memory / 2].map((needed) => needed / bundles);
  return Math.ceil(Math.max(...byPorts, ...bySlots));
}

/** The least interval that no cycle of dependences outlasts. */
export function recurrenceBound(size: number, dependences: readonly Dependence[]): number {
  let [low, high] = [0, 1];
  while (!findHeights(size, dependences, high)) [low, high] = [high, 2 * high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (findHeights(size, dependences, middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The longest path from each operation, or nothing if the interval is too short for a recurrence. */
export function findHeights(
  size: number,
  dependences: readonly Dependence[],
  interval: number,
): Int32Array | undefined {
  const heights = new Int32Array(size);
  const lastFirst = dependences.toSorted((a, b) => b.from - a.from);
  for (let round = 0; round <= size; round++) {
    let grew = false;
    for (const { from, to, latency, distance } of lastFirst) {
      const height = at(heights, to) + latency - distance * interval;
      if (height <= at(heights, from)) continue;
      heights[from] = height;
      grew = true;
    }
    if (!grew) return heights;
  }
  return undefined;
}

/** Whether each operation lies on a cycle through another. */
export function findRecurrent(size: number, dependences: readonly Dependence[]): boolean[] {
  const successors = new Map<number, number[]>();
  for (const { from, to } of dependences) if (from !== to) append(successors, from, to);
  return Array.from({ length: size }, (_, start) => {
    const reached = new Set(successors.get(start));
    for (const next of reached) for (const to of successors.get(next) ?? []) reached.add(to);
    return reached.has(start);
  });
}
