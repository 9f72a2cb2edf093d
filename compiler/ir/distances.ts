/**
 * What the dependence test found about the accesses of an innermost loop, in the form that the
 * schedulers ask for. It speaks only of accesses in one block, and knows nothing of alias tags.
 *
 * From region formation on, a pass that repeats a block's code calls `inUnrolledCopy`, and one that
 * mixes its iterations in any other way calls `withoutDistances`.
 */

import type { MemoryAccess } from "./ir.ts";
import { changeAccess } from "./memory.ts";

/** Access `to` touches this one's bytes only from `least` to `most` iterations later. */
export interface Reach {
  readonly to: number;
  /** Infinity if it never does. */
  readonly least: number;
  readonly most: number;
}

export interface Distances {
  /** Accesses of one scope belong to one run of one loop. Negative until the loop's marks are read. */
  readonly scope: number;
  /** Which of the loop's accesses this is a copy of. */
  readonly access: number;
  /** The iteration that the copy belongs to, counted from the top of its block. */
  readonly iteration: number;
  /** The iterations in one trip round the block, or 0 if that is not known. */
  readonly period: number;
  /** An access that is not listed may touch this one's bytes at any distance. */
  readonly reaches: readonly Reach[];
}

/** Whether two accesses of a block may touch the same bytes in one pass through it. */
export function mayMeetInOneTrip(
  { distances: a }: MemoryAccess,
  { distances: b }: MemoryAccess,
): boolean {
  if (!a || a.scope < 0 || a.scope !== b?.scope) return true;
  const [first, second] = a.iteration <= b.iteration ? [a, b] : [b, a];
  const { least, most } = reach(first, second);
  const gap = second.iteration - first.iteration;
  return least <= gap && gap <= most;
}

/**
 * The fewest trips round their block, at least one, after which `to` may touch the bytes that `from`
 * did, or Infinity. The block has exactly one jump to itself.
 */
export function leastTripDistance(
  { distances: from }: MemoryAccess,
  { distances: to }: MemoryAccess,
): number {
  if (!from || from.scope < 0 || from.scope !== to?.scope || from.period === 0) return 1;
  const { least, most } = reach(from, to);
  const gap = to.iteration - from.iteration;
  const trips = Math.max(1, Math.ceil((least - gap) / from.period));
  return gap + trips * from.period <= most ? trips : Infinity;
}

/** The access in copy number `copy` of a self-loop that is unrolled `factor` times. */
export function inUnrolledCopy(memory: MemoryAccess, copy: number, factor: number): MemoryAccess {
  const { distances } = memory;
  if (!distances || distances.period === 0) return withoutDistances(memory);
  const { iteration, period } = distances;
  return changeAccess(memory, {
    distances: { ...distances, iteration: iteration + copy * period, period: period * factor },
  });
}

export function withoutDistances(memory: MemoryAccess): MemoryAccess {
  return memory.distances ? changeAccess(memory, { distances: undefined }) : memory;
}

function reach(from: Distances, { access }: Distances): Omit<Reach, "to"> {
  return from.reaches.find(({ to }) => to === access) ?? { least: 0, most: Infinity };
}
