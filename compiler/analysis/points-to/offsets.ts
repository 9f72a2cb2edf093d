/** Arithmetic on sets of byte offsets, after the location sets of Wilson and Lam (1995), with bounds. */
import { gcd, modulo, type Offsets } from "../../ir/footprint.ts";
import { fitsWindow, joinWindows, scaleWindows, sumWindows, withWindows } from "./windows.ts";

/** No object is this large, so a bound beyond it says nothing. */
const FAR = 2 ** 30;

/** The offsets between two bounds that are congruent to `sample`. */
export function strided(low: number, high: number, stride: number, sample: number): Offsets {
  if (stride >= FAR || Math.abs(sample) >= FAR) return ANYWHERE;
  if (stride === 0) return { low: sample, high: sample, stride, phase: sample };
  const first = Math.abs(low) < FAR ? low + modulo(sample - low, stride) : -Infinity;
  const last = Math.abs(high) < FAR ? high - modulo(high - sample, stride) : Infinity;
  if (first >= last) return exactly(first);
  return { low: first, high: last, stride, phase: modulo(sample, stride) };
}

export function exactly(offset: number): Offsets {
  return strided(offset, offset, 0, offset);
}

export const ANYWHERE: Offsets = { low: -Infinity, high: Infinity, stride: 1, phase: 0 };
export const START = exactly(0);

export function plus(a: Offsets, b: Offsets): Offsets {
  if (b === START || a === ANYWHERE) return a;
  if (a === START || b === ANYWHERE) return b;
  const sum = strided(a.low + b.low, a.high + b.high, gcd(a.stride, b.stride), a.phase + b.phase);
  return a.windows || b.windows ? withWindows(sum, sumWindows(a, b)) : sum;
}

export function times(offsets: Offsets, factor: number): Offsets {
  if (factor === 0) return START;
  const { low, high, stride, phase } = offsets;
  const [from, to] = factor > 0 ? [low, high] : [high, low];
  const product = strided(from * factor, to * factor, stride * Math.abs(factor), phase * factor);
  return withWindows(
    product,
    scaleWindows(offsets, factor)?.filter(({ period }) => period < FAR),
  );
}

export function clamp(offsets: Offsets, min: number, max: number): Offsets {
  const { low, high, stride, phase, windows } = offsets;
  return withWindows(strided(Math.max(low, min), Math.min(high, max), stride, phase), windows);
}

export function includes(outer: Offsets, inner: Offsets): boolean {
  if (outer === ANYWHERE) return true;
  if (inner.low < outer.low || inner.high > outer.high) return false;
  const { stride, phase, windows } = outer;
  if (windows?.some((window) => !fitsWindow(inner, window))) return false;
  return (
    stride <= 1 || (modulo(inner.stride, stride) === 0 && modulo(inner.phase - phase, stride) === 0)
  );
}

export function join(a: Offsets, b: Offsets): Offsets {
  const stride = gcd(gcd(a.stride, b.stride), a.phase - b.phase);
  const both = strided(Math.min(a.low, b.low), Math.max(a.high, b.high), stride, a.phase);
  return withWindows(both, joinWindows(a, b));
}

/** Like `join`, but a bound or a window that moves is given up, so that a stepped pointer settles. */
export function widen(known: Offsets, more: Offsets): Offsets {
  const { low, high, stride, phase } = join(known, more);
  const wider = strided(
    low < known.low ? -Infinity : low,
    high > known.high ? Infinity : high,
    stride,
    phase,
  );
  return withWindows(
    wider,
    known.windows?.filter((window) => fitsWindow(more, window)),
  );
}

export function offsetsKey({ low, high, stride, phase, windows }: Offsets): string {
  const inner = windows?.map(({ period, from, width }) => ` ${period}:${from}:${width}`) ?? "";
  return stride === 0 ? `${low}` : `${low} ${high} ${stride} ${phase}${inner}`;
}
