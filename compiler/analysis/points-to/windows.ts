/**
 * Windows give a set of offsets the nesting of a location set's (count, stride) pairs (Sui, Fan, Zhou
 * and Xue, "Loop-Oriented Pointer Analysis for Automatic SIMD Vectorization"). Each outer stride is a
 * period, and the pairs inside it fill a window of that period. Unlike a stack of pairs, windows can
 * be added and joined in any order.
 */
import { modulo, type Offsets, type Window, windowOf } from "../../ir/footprint.ts";

const MAX_WINDOWS = 3;

/** The set, marked so that whatever is computed from it keeps its windows. */
export function nesting(offsets: Offsets): Offsets {
  return offsets.windows ? offsets : { ...offsets, windows: [] };
}

/** `plain`, with those of the windows that tell more than its bounds and stride do. */
export function withWindows(plain: Offsets, windows: readonly Window[] | undefined): Offsets {
  if (!windows) return plain;
  const { low, high, stride } = plain;
  const telling = windows.filter(
    ({ period, width }) => width + stride < period && width < high - low,
  );
  return { ...plain, windows: telling.slice(0, MAX_WINDOWS) };
}

export function sumWindows(a: Offsets, b: Offsets): Window[] | undefined {
  return periodsOf(a, b)?.map((period) => {
    const [x, y] = [windowOf(a, period), windowOf(b, period)];
    return { period, from: (x.from + y.from) % period, width: x.width + y.width };
  });
}

export function joinWindows(a: Offsets, b: Offsets): Window[] | undefined {
  return periodsOf(a, b)?.map((period) => {
    const [x, y] = [windowOf(a, period), windowOf(b, period)];
    const [one, other] = [extended(x, y), extended(y, x)];
    return one.width <= other.width ? one : other;
  });
}

export function scaleWindows({ windows }: Offsets, factor: number): Window[] | undefined {
  const scale = Math.abs(factor);
  return windows?.map(({ period, from, width }) => ({
    period: period * scale,
    from: modulo(factor > 0 ? from : -from - width, period) * scale,
    width: width * scale,
  }));
}

export function fitsWindow(offsets: Offsets, window: Window): boolean {
  return extended(window, windowOf(offsets, window.period)).width === window.width;
}

/** The first, made long enough to reach the end of the second. */
function extended(first: Window, second: Window): Window {
  const reach = modulo(second.from - first.from, first.period) + second.width;
  return { ...first, width: Math.max(first.width, reach) };
}

function periodsOf(a: Offsets, b: Offsets): number[] | undefined {
  if (!a.windows && !b.windows) return undefined;
  const periods = [a, b].flatMap(({ stride, windows = [] }) => [
    stride,
    ...windows.map((w) => w.period),
  ]);
  return [...new Set(periods)].filter((period) => period > 1).sort((x, y) => x - y);
}
