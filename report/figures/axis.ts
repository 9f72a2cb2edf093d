/** The value axis that a figure's panels share. */
import { largest } from "../support.ts";
import { rounded } from "../wording.ts";

/** In pixels. */
export const PLOT_HEIGHT = 160;

/** Past this ratio between its ends, a linear axis would flatten most of the speedups. */
const MAX_LINEAR_RATIO = 8;
const MAX_TICKS = 7;

export interface ValueAxis {
  readonly type: "linear" | "log";
  readonly domain: [number, number];
  readonly ticks: number[];
  /** Where bars grow from. */
  readonly origin: number;
  /** Whether there is more room above the origin than below. */
  readonly risesMore: boolean;
}

/** An axis from 0 that reaches at least 1, with `labelRoom` pixels past the longest bar. */
export function timeAxis(times: readonly number[], labelRoom: number): ValueAxis {
  const domain = padded(0, largest(times, 1), 0, labelRoom);
  return { type: "linear", domain, ticks: ticksOf(domain), origin: 0, risesMore: true };
}

/** An axis through 1, with `labelRoom` pixels past the longest bar on each side that has one. */
export function speedupAxis(speedups: readonly number[], labelRoom: number): ValueAxis {
  const low = -largest(
    speedups.map((speedup) => -speedup),
    -1,
  );
  // A least span, so that a difference in the fourth digit does not fill the plot.
  const high = largest(speedups, Math.max(1, low + 0.1));
  const below = low < 1 ? labelRoom : 0;
  const linear = padded(low, high, below, labelRoom);
  if (high / low <= MAX_LINEAR_RATIO) {
    const ticks = ticksOf(linear).filter((tick) => tick >= 0);
    return {
      type: "linear",
      domain: linear,
      ticks,
      origin: 1,
      risesMore: linear[1] - 1 >= 1 - linear[0],
    };
  }
  const [bottom, top] = padded(Math.log2(low), Math.log2(high), below, labelRoom);
  const ticks = multiples(Math.ceil((top - bottom) / MAX_TICKS), [bottom, top]);
  return {
    type: "log",
    domain: [rounded(2 ** bottom), rounded(2 ** top)],
    ticks: ticks.map((power) => rounded(2 ** power)),
    origin: 1,
    risesMore: top >= -bottom,
  };
}

/** Widens a range by so many pixels at each end. */
function padded(low: number, high: number, below: number, above: number): [number, number] {
  const perPixel = (high - low) / (PLOT_HEIGHT - below - above);
  return [rounded(low - below * perPixel), rounded(high + above * perPixel)];
}

/** Steps of 1, 2 or 5 times a power of ten. Those up to 1 all put a tick at 1. */
function ticksOf(domain: readonly [number, number]): number[] {
  for (let decade = 0.01; ; decade *= 10) {
    const step = [1, 2, 5]
      .map((digit) => digit * decade)
      .find((size) => (domain[1] - domain[0]) / size <= (size === 1 ? 2 * MAX_TICKS : MAX_TICKS));
    if (step !== undefined) return multiples(step, domain);
  }
}

function multiples(step: number, [low, high]: readonly [number, number]): number[] {
  const first = Math.ceil(rounded(low / step));
  const last = Math.floor(rounded(high / step));
  return Array.from({ length: last - first + 1 }, (_, index) => rounded((first + index) * step));
}
