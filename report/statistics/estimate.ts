/**
 * A speedup over paired layouts: the geometric mean of each layout's ratio, with Student's t
 * interval for the mean of their logarithms. One layout gives an exact ratio and no interval.
 */
import { at, sum } from "../support.ts";
import { rounded } from "../wording.ts";

export const CONFIDENCE = 0.95;

export interface Estimate {
  /** Not yet rounded. */
  readonly speedup: number;
  /** The ratio under each layout. */
  readonly ratios: readonly number[];
  readonly interval: { readonly low: number; readonly high: number } | null;
  /** Both sides ran the same code on the same machine, so the ratio of 1 measures nothing. */
  readonly unchanged: boolean;
}

export function estimateOf(ratios: readonly number[], unchanged: boolean): Estimate {
  const speedup = geomean(ratios);
  const count = ratios.length;
  if (count < 2 || unchanged) return { speedup, ratios, interval: null, unchanged };
  const variance = sum(ratios.map((ratio) => Math.log(ratio / speedup) ** 2)) / (count - 1);
  const margin = Math.exp(criticalT(count - 1) * Math.sqrt(variance / count));
  return {
    speedup,
    ratios,
    interval: { low: speedup / margin, high: speedup * margin },
    unchanged,
  };
}

/**
 * The geomean over benchmarks. It is taken within each layout first, so that its interval holds
 * even if one seed favours every benchmark alike.
 */
export function overBenchmarks(estimates: readonly Estimate[]): Estimate {
  return estimateOf(
    at(estimates, 0).ratios.map((_, layout) =>
      geomean(estimates.map(({ ratios }) => at(ratios, layout))),
    ),
    estimates.every(({ unchanged }) => unchanged),
  );
}

/** How much faster one contender is than another, layout by layout. */
export function leadOf(one: Estimate, other: Estimate): Estimate {
  return estimateOf(
    one.ratios.map((ratio, layout) => ratio / at(other.ratios, layout)),
    false,
  );
}

/** Whether the interval includes 1, so that placement alone could explain the difference. */
export function isWithinNoise({ interval }: Estimate): boolean {
  return interval !== null && rounded(interval.low) <= 1 && rounded(interval.high) >= 1;
}

export function geomean(values: readonly number[]): number {
  const first = at(values, 0);
  if (values.every((value) => value === first)) return first;
  return Math.exp(sum(values.map(Math.log)) / values.length);
}

/** The t for which [-t, t] holds `CONFIDENCE` of Student's distribution. */
export function criticalT(freedom: number): number {
  let [low, high] = [0, Math.PI / 2];
  for (let step = 0; step < 44; step++) {
    const angle = (low + high) / 2;
    if (centralProbability(angle, freedom) < CONFIDENCE) low = angle;
    else high = angle;
  }
  return Math.sqrt(freedom) * Math.tan(low);
}

/** P(|T| < sqrt(freedom) tan(angle)), which for whole degrees of freedom is a finite series. */
function centralProbability(angle: number, freedom: number): number {
  const isOdd = freedom % 2 === 1;
  const cosine = Math.cos(angle);
  let series = 0;
  let term = isOdd ? cosine : 1;
  for (let power = isOdd ? 1 : 0; power <= freedom - 2; power += 2) {
    series += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * series) : Math.sin(angle) * series;
}
