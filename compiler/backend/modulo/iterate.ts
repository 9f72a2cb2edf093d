/**
 * The search for a schedule at one interval (Rau, "Iterative Modulo Scheduling: An Algorithm for
 * Software Pipelining Loops"). Operations are placed by height, and may push others out again.
 */
import { findHeights } from "./bounds.ts";
import type { Dependence } from "./graph.ts";
import type { Stalls } from "./stalls.ts";
import { type ReservationTable, UNPLACED } from "./table.ts";

/** Delaying an operation on a recurrence may cost the interval, so it bears this share of one in stalls. */
const TOLERABLE_STALL = 0.5;

type Order = (a: number, b: number) => number;

/** Fills the table within `budget` placements, and returns whether it could. */
export function placeAll(
  table: ReservationTable,
  stalls: Stalls,
  recurrent: readonly boolean[],
  budget: number,
): boolean {
  const { graph, interval } = table;
  const heights = findHeights(graph, interval);
  const byUrgency: Order = (a, b) => (heights[b] ?? 0) - (heights[a] ?? 0) || a - b;
  const order = table.times.map((_, index) => index).sort(byUrgency);
  const lastTried = table.times.slice();

  for (let left = budget; ; left--) {
    const next = order.find((index) => table.timeOf(index) === UNPLACED);
    if (next === undefined) return true;
    if (left <= 0) return false;
    let earliest = 0;
    for (const each of graph.into(next)) earliest = Math.max(earliest, allowedBy(each, table));
    const tolerated = recurrent[next] ? TOLERABLE_STALL * interval : 0;
    const free = freeTime(table, stalls, next, earliest, tolerated);
    const time = free ?? Math.max(earliest, (lastTried[next] ?? UNPLACED) + 1);
    table.place(next, time);
    lastTried[next] = time;
    let isKnownToFit = free !== undefined;
    for (const dependence of graph.outOf(next)) {
      const placed = table.timeOf(dependence.to);
      if (placed === UNPLACED || placed >= allowedBy(dependence, table)) continue;
      table.remove(dependence.to);
      isKnownToFit = false;
    }
    if (!isKnownToFit && !makeRoom(table, next, byUrgency)) table.remove(next);
  }
}

/** The first time that a dependence leaves to its later operation. */
function allowedBy({ from, latency, distance }: Dependence, table: ReservationTable): number {
  const time = table.timeOf(from);
  return time === UNPLACED ? 0 : time + latency - distance * table.interval;
}

/** The first time with room and a tolerable stall, or else the one with room and the least stall. */
function freeTime(
  table: ReservationTable,
  stalls: Stalls,
  index: number,
  earliest: number,
  tolerated: number,
): number | undefined {
  const { times, interval } = table;
  let best: number | undefined;
  let least = Infinity;
  for (let time = earliest; time < earliest + interval && least > tolerated; time++) {
    const stall = table.fits(index, time) ? stalls.of(index, time, times, interval) : Infinity;
    if (stall >= least) continue;
    best = time;
    least = stall;
  }
  return best;
}

/** Takes operations out of the row of `index`, the least urgent first, until the rest can issue. */
function makeRoom(table: ReservationTable, index: number, byUrgency: Order): boolean {
  const time = table.timeOf(index);
  const isEnough = (other: number): boolean => {
    const otherTime = table.timeOf(other);
    table.remove(other);
    const issues = table.issues(time);
    table.place(other, otherTime);
    return issues;
  };
  while (!table.issues(time)) {
    const rivals = table.row(time).filter((other) => other !== index);
    const victim = rivals.sort(byUrgency).findLast(isEnough) ?? rivals.at(-1);
    if (victim === undefined) return false;
    table.remove(victim);
  }
  return true;
}
