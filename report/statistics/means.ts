/** Means over benchmarks. */
import { type Accounting, CATEGORIES, type Category } from "../format.ts";
import { sum } from "../support.ts";
import type { Measured } from "./speedup.ts";

export interface Means {
  /** The geometric mean of the speedups. */
  readonly geomean: number;
  /** The arithmetic mean of each category's relative time; unlike geomeans, these add up. */
  readonly time: Accounting;
}

export function meansOf(outcomes: readonly Measured[]): Means | null {
  if (outcomes.length === 0) return null;
  const times = outcomes.map(relativeTime);
  return {
    geomean: Math.exp(mean(outcomes.map(({ speedup }) => Math.log(speedup)))),
    time: byCategory((category) => mean(times.map((time) => time[category]))),
  };
}

/** Each category's cycles on an average core, over the baseline's cycles. They sum to 1/speedup. */
export function relativeTime({ cell, baseline }: Measured): Accounting {
  return byCategory((category) => cell.accounting[category] / cell.cores / baseline.cycles);
}

export function totalTime(time: Accounting): number {
  return sum(CATEGORIES.map((category) => time[category]));
}

function byCategory(figure: (category: Category) => number): Accounting {
  return Object.fromEntries(CATEGORIES.map((name) => [name, figure(name)])) as Accounting;
}

function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}
