/**
 * The search for a schedule at one interval (Rau, "Iterative Modulo Scheduling: An Algorithm for
 * Software Pipelining Loops"). Operations are placed by height, and may push others out again.
 */
import { append, at, must } from "../../ir/support.ts";
import { findHeights } from "./bounds.ts";
import type { Dependence } from "./graph.ts";
import { type ReservationTable, UNPLACED } from "./table.ts";

/** Delaying an operation on a recurrence may cost the interval, so it bears this share of one in stalls. */
const TOLERABLE_STALL = 0.5;

/** Fills the table within `budget` placements, and returns whether it could. */
export function placeAll(
  table: ReservationTable,
  dependences: readonly Dependence[],
  recurrent: readonly boolean[],
  budget: number,
): boolean {
  const { times, interval } = table;
  const heights = must(findHeights(times.length, dependences, interval), "feasible interval");
  const order = [...times.keys()].sort((a, b) => at(heights, b) - at(heights, a) || a - b);
  const [into, outOf] = [new Map<number, Dependence[]>(), new Map<number, Dependence[]>()];
  for (const dependence of dependences.filter(({ from, to }) => from !== to)) {
    append(into, dependence.to, dependence);
    append(outOf, dependence.from, dependence);
  }
  const allows = ({ from, latency, distance }: Dependence): number =>
    times[from] === UNPLACED ? 0 : at(times, from) + latency - distance * interval;
  const lastTried = times.map(() => UNPLACED);

  for (let left = budget; ; left--) {
    const next = order.find((index) => times[index] === UNPLACED);
    if (next === undefined) return true;
    if (left <= 0) return false;
    const earliest = Math.max(0, ...(into.get(next) ?? []).map(allows));
    const tolerated = recurrent[next] ? TOLERABLE_STALL * interval : 0;
    const free = freeTime(table, next, earliest, tolerated);
    const time = free ?? Math.max(earliest, at(lastTried, next) + 1);
    table.place(next, time);
    lastTried[next] = time;
    for (const dependence of outOf.get(next) ?? []) {
      const placed = at(times, dependence.to);
      if (placed !== UNPLACED && placed < allows(dependence)) table.remove(dependence.to);
    }
    if (!makeRoom(table, next, order)) table.remove(next);
  }
}

/** The first time with room and a tolerable stall, or else the one with room and the least stall. */
function freeTime(
  table: ReservationTable,
  index: number,
  earliest: number,
  tolerated: number,
): number | undefined {
  let best: number | undefined;
  let least = Infinity;
  for (let time = earliest; time < earliest + table.interval && least > tolerated; time++) {
    const stalls = table.stalls(index, time);
    if (stalls < least && table.fits(index, time)) [best, least] = [time, stalls];
  }
  return best;
}

/** Takes operations out of the row of `index`, the least urgent first, until the rest can issue. */
function makeRoom(table: ReservationTable, index: number, order: readonly number[]): boolean {
  const time = at(table.times, index);
  const isEnough = (other: number): boolean => {
    const otherTime = at(table.times, other);
    table.remove(other);
    const issues = table.issues(time);
    table.place(other, otherTime);
    return issues;
  };
  while (!table.issues(time)) {
    const rivals = order.filter((other) => other !== index && table.row(time).includes(other));
    const victim = rivals.findLast(isEnough) ?? rivals.at(-1);
    if (victim === undefined) return false;
    table.remove(victim);
  }
  return true;
}
