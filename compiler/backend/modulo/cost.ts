/** Estimates of what a loop costs each time that it is entered, with and without a kernel. */
import { sum } from "../../ir/support.ts";
import type { Machine } from "../../target/machine.ts";
import { type Packer, rankOf, type Shape } from "../schedule/pack.ts";
import type { Exit, Operation } from "./body.ts";
import { findDependences } from "./graph.ts";

/** Setting predicates and copying values in, and copying them out again. */
const ENTRY_AND_EXIT_CYCLES = 3;

/** The cycles of an iteration under a list scheduler, with the body unrolled to that many copies. */
export function listInterval(
  operations: readonly Operation[],
  copies: number,
  machine: Machine,
  packer: Packer,
): number {
  const graph = findDependences(operations, machine);
  const groups: Shape[] = [];
  const times: number[] = [];
  /** The first cycle of this trip round the block. The second trip waits for the first's results. */
  let start = 0;
  let length = 0;
  let pastExit = 0;
  let effects = 0;
  let latest = 0;
  for (let copy = 0; copy < 2 * copies; copy++) {
    const first = times.length;
    for (const { kind, mobility } of operations) {
      const index = times.length - first;
      let ready = start;
      for (const { from, latency, distance } of graph.into(index)) {
        const place = first + from - distance * graph.size;
        if (place >= 0) ready = Math.max(ready, (times[place] ?? -latency) + latency);
      }
      const ends = index === graph.size - 1 && (copy + 1) % copies === 0;
      if (kind === "branch") ready = Math.max(ready, ends ? latest : effects);
      else if (mobility === "fixed") ready = Math.max(ready, pastExit);
      const time = issue(groups, ready, rankOf(kind), packer);
      times.push(time);
      latest = Math.max(latest, time);
      if (mobility === "fixed") effects = Math.max(effects, time);
      if (kind === "branch") pastExit = time + 1;
      if (!ends) continue;
      length = time + 1 - start;
      start = time + 1;
    }
  }
  return length / copies;
}

/** Adds an operation to the first group with room from cycle `earliest` on, and returns its cycle. */
function issue(groups: Shape[], earliest: number, rank: number, { empty }: Packer): number {
  for (let time = earliest; ; time++) {
    while (groups.length <= time) groups.push(empty);
    const group = groups[time] ?? empty;
    const larger = group.inserting(rank);
    if (group !== empty && !larger.fits) continue;
    groups[time] = larger;
    return time;
  }
}

export interface KernelShape {
  /** With the stalls that are likely. */
  readonly interval: number;
  readonly stages: number;
  /** Stacked registers that the function takes for it, shared out over the loop's entries. */
  readonly stackedPerEntry: number;
}

export function kernelCycles(
  { interval, stages, stackedPerEntry }: KernelShape,
  trips: number,
  exits: readonly Exit[],
  { branch, registerStack }: Machine,
): number {
  const passes = trips + stages - 1;
  const isLearnt = (length: number): boolean => length <= branch.historyBits + 1;
  const weights = exits.map(({ weight }) => weight);
  // Which exit was taken is a second guess, once the kernel has drained.
  const wrongExit = sum(weights) > 0 ? 1 - Math.max(...weights) / sum(weights) : 0;
  const mispredictions = wrongExit + Number(isLearnt(trips) && !isLearnt(passes));
  return (
    passes * interval +
    ENTRY_AND_EXIT_CYCLES +
    mispredictions * branch.mispredictPenalty +
    (2 * stackedPerEntry) / registerStack.registersPerCycle
  );
}
