/** The value axis that a figure's panels share. */
import { largest } from "../support.ts";
import { rounded } from "../wording.ts";

/** In pixels. */
export const PLOT_HEIGHT = 160;

/** Past this ratio between its ends, a linear axis would flatten most of the speedups. */
const MAX_LINEAR_RATIO = 8;
/** So that a difference in the fourth digit does not fill the plot. */
const MIN_SPAN = 0.1;
const MAX_TICKS = 6;

export interface ValueAxis {
  readonly type: "linear" | "log";
  readonly domain: [number, number];
  readonly ticks: number[];
  readonly tickFormat: string;
  /** Where bars grow from. */
  readonly origin: number;
  /** Whether there is more room above the origin than below. */
  readonly risesMore: boolean;
}

/** An axis from 0 that reaches at least 1, with `labelRoom` pixels past the longest bar. */
export function timeAxis(times: readonly number[], labelRoom: number): ValueAxis {
  return linearAxis(padded(0, largest(times, 1), 0, labelRoom), 0);
}

/** An axis through 1, with `labelRoom` pixels past the longest bar on each side that has one. */
export function speedupAxis(speedups: readonly number[], labelRoom: number): ValueAxis {
  const low = speedups.reduce((least, speedup) => Math.min(least, speedup), 1);
  const high = largest(speedups, Math.max(1, low + MIN_SPAN));
  const below = low < 1 ? labelRoom : 0;
  return high / low <= MAX_LINEAR_RATIO
    ? linearAxis(padded(low, high, below, labelRoom), 1)
    : logAxis(padded(Math.log2(low), Math.log2(high), below, labelRoom));
}

function linearAxis(domain: [number, number], origin: number): ValueAxis {
  const [bottom, top] = domain;
  const step = tickStep(top - bottom);
  const decimals = String(step).split(".")[1]?.length ?? 0;
  return {
    type: "linear",
    domain,
    ticks: multiples(step, Math.max(0, bottom), top),
    tickFormat: `.${decimals}f`,
    origin,
    risesMore: top - origin >= origin - bottom,
  };
}

/** The ends are given as powers of two. */
function logAxis([bottom, top]: [number, number]): ValueAxis {
  const powers = multiples(Math.ceil((top - bottom) / MAX_TICKS), bottom, top);
  return {
    type: "log",
    domain: [rounded(2 ** bottom), rounded(2 ** top)],
    ticks: powers.map((power) => rounded(2 ** power)),
    tickFormat: "~g",
    origin: 1,
    risesMore: top >= -bottom,
  };
}

/** Widens a range by so many pixels at each end. */
function padded(low: number, high: number, below: number, above: number): [number, number] {
  const perPixel = (high - low) / (PLOT_HEIGHT - below - above);
  return [rounded(low - below * perPixel), rounded(high + above * perPixel)];
}

/** 1, 2 or 5 times a power of ten. A step of 1 is stretched, since the next has no tick at 1. */
function tickStep(span: number): number {
  for (let decade = 0.01; ; decade *= 10) {
    const steps = [1, 2, 5].map((digit) => rounded(digit * decade));
    const step = steps.find((size) => span / size <= (size === 1 ? 2 : 1) * MAX_TICKS);
    if (step !== undefined) return step;
  }
}

function multiples(step: number, low: number, high: number): number[] {
  const first = Math.ceil(rounded(low / step));
  const last = Math.floor(rounded(high / step));
  return Array.from({ length: last - first + 1 }, (_, index) => rounded((first + index) * step));
}
