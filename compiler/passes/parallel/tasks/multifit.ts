/**
 * MULTIFIT (Coffman, Garey and Johnson, "An Application of Bin-Packing to Multiprocessor Scheduling"):
 * a binary search for the least capacity at which first-fit-decreasing needs no more than so many bins.
 */
import { sum } from "../../../ir/support.ts";

const STEPS = 7;

export interface Load {
  readonly work: number;
}

export interface Packing<T> {
  /** None is empty. */
  readonly bins: readonly (readonly T[])[];
  /** The work in the fullest. */
  readonly longest: number;
}

/** Gives nothing if the pairs that must stay apart need more bins. */
export function multifit<T extends Load>(
  items: readonly T[],
  count: number,
  mayShare: (a: T, b: T) => boolean = () => true,
): Packing<T> | undefined {
  const sorted = items.toSorted((a, b) => b.work - a.work);
  const fit = (capacity: number): T[][] | undefined => {
    const bins: T[][] = [];
    for (const item of sorted) {
      const takes = (bin: T[]) =>
        workOf(bin) + item.work <= capacity && bin.every((other) => mayShare(item, other));
      const bin = bins.find(takes);
      if (bin) bin.push(item);
      else bins.push([item]);
    }
    return bins.length <= count ? bins : undefined;
  };
  const [largest, mean] = [sorted[0]?.work ?? 0, workOf(items) / count];
  let [low, high] = [Math.max(largest, mean), Math.max(largest, 2 * mean)];
  let best = fit(high) ?? fit(Infinity);
  for (let step = 0; step < STEPS; step++) {
    const capacity = (low + high) / 2;
    const bins = fit(capacity);
    if (bins) [best, high] = [bins, capacity];
    else low = capacity;
  }
  return best && { bins: best, longest: Math.max(...best.map(workOf)) };
}

export function workOf(items: readonly Load[]): number {
  return sum(items.map(({ work }) => work));
}
