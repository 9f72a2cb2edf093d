/** Results in words. Every number in a finding is also in a table or a figure. */
import { CONFIDENCE, type Estimate, isWithinNoise } from "../statistics/estimate.ts";
import { counted, fixed, listed } from "../wording.ts";

export interface Findings {
  readonly headline: string;
  readonly details: readonly string[];
}

/** A change smaller than this share of the baseline's cycles is not worth a sentence. */
export const NOTABLE = 0.005;

export const WITHIN_NOISE = "within the intervals, so placement alone could explain it";

export function times(speedup: number): string {
  return `${fixed(speedup, 2)}×`;
}

/** What a geomean covers, with its interval if it has one. */
export function coverage({ n, N }: { n: number; N: number }, estimate?: Estimate): string {
  const benchmarks = `geomean, ${n} of ${counted(N, "benchmark")}`;
  if (!estimate?.interval) return benchmarks;
  const { low, high } = estimate.interval;
  const caveat = isWithinNoise(estimate) ? ", which includes 1" : "";
  return `${benchmarks}; ${CONFIDENCE * 100}% interval ${fixed(low, 3)} to ${fixed(high, 3)}${caveat}`;
}

/** A sentence about a list, or none if the list is empty. */
export function about(
  items: readonly string[],
  sentence: (list: string) => string,
  limit?: number,
): string[] {
  return items.length === 0 ? [] : [sentence(listed(items, limit))];
}

export function leftOut(exclusions: readonly string[]): string[] {
  return about(exclusions, (list) => `The means leave out ${list}.`);
}
