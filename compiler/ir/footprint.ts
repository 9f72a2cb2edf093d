/** Sets of bytes as whole-program pointer analysis names them, and whether two of them meet. */

/**
 * The integers from `low` to `high`, either of which may be infinite, that leave `phase` when divided
 * by `stride`. A single integer has a stride of 0 and is its own phase.
 */
export interface Offsets {
  readonly low: number;
  readonly high: number;
  readonly stride: number;
  readonly phase: number;
  /** Each member also lies in all of these. Only `alias.locationSets` brings them in. */
  readonly windows?: readonly Window[];
}

/** The integers that leave from `from` to `from + width`, wrapping around, when divided by `period`. */
export interface Window {
  readonly period: number;
  readonly from: number;
  readonly width: number;
}

/** `size` bytes from each of the offsets. */
export interface Stretch extends Offsets {
  readonly size: number;
}

export interface Span extends Stretch {
  /** Unique in the program. */
  readonly object: string;
}

/** Sorted by object. */
export type Footprint = readonly Span[];

/** What a call, with all that it leads to, may touch. An absent footprint stands for anything. */
export interface CallFootprints {
  readonly reads: Footprint | undefined;
  readonly writes: Footprint | undefined;
  /** Among its writes may be the release of a heap block. */
  readonly frees: boolean;
  /** Found only for the passes that fork. The text form leaves it out. */
  readonly exposed?: Exposure;
}

/** What a call does that matters to code which runs at the same time. */
export interface Exposure {
  /** Without the allocator's state and the objects that the call itself makes. */
  readonly reads: Footprint | undefined;
  readonly writes: Footprint | undefined;
  /** It may do I/O, make a volatile access, end the program or leave by `longjmp`. */
  readonly isOrdered: boolean;
  readonly allocates: boolean;
}

/** How many bytes before and after an access are part of the same object, which can be written. */
export interface Margins {
  readonly before: number;
  readonly after: number;
}

export function gcd(a: number, b: number): number {
  if (b === 0 || a === b) return Math.abs(a);
  if (a === 1 || b === 1) return 1;
  return gcd(b, modulo(a, Math.abs(b)));
}

export function modulo(value: number, divisor: number): number {
  // Offsets are held as doubles, whose remainder takes many times as long.
  const a = value | 0;
  const b = divisor | 0;
  if (a === value && b === divisor && b > 0) return a >= 0 ? a % b : b - 1 - (~a % b);
  return ((value % divisor) + divisor) % divisor;
}

/** The narrowest window of a period that is known to hold the set. Its width may be infinite. */
export function windowOf(offsets: Offsets, period: number): Window {
  const { low, high, stride, phase, windows = [] } = offsets;
  let [from, width] = stride % period === 0 ? [phase, 0] : [low, high - low];
  for (const window of windows) {
    if (window.period % period === 0 && window.width < width) ({ from, width } = window);
  }
  return { period, from: Number.isFinite(from) ? modulo(from, period) : 0, width };
}

export function stretchesMeet(a: Stretch, b: Stretch): boolean {
  if (a.low >= b.high + b.size || b.low >= a.high + a.size) return false;
  if (a.windows?.some(({ period }) => !meetModulo(a, b, period))) return false;
  if (b.windows?.some(({ period }) => !meetModulo(a, b, period))) return false;
  const period = gcd(a.stride, b.stride);
  if (period === 0) return true;
  const ahead = modulo(b.phase - a.phase, period);
  return ahead < a.size || period - ahead < b.size;
}

function meetModulo(a: Stretch, b: Stretch, period: number): boolean {
  const [x, y] = [windowOf(a, period), windowOf(b, period)];
  const ahead = modulo(y.from - x.from, period);
  return ahead < x.width + a.size || period - ahead < y.width + b.size;
}

export function footprintsMeet(a: Footprint | undefined, b: Footprint | undefined): boolean {
  if (!a || !b) return true;
  const few = a.length < b.length ? a : b;
  const many = few === a ? b : a;
  for (const span of few) {
    for (let i = firstOf(many, span.object); i < many.length; i++) {
      const other = many[i];
      if (other?.object !== span.object) break;
      if (stretchesMeet(span, other)) return true;
    }
  }
  return false;
}

const SHORT_FOOTPRINT = 8;

/** The index of the object's first span, if it has any. */
function firstOf(footprint: Footprint, object: string): number {
  let low = 0;
  let high = footprint.length;
  // Names are shared, so they are far quicker to find equal than to put in order.
  if (high <= SHORT_FOOTPRINT) {
    while (low < high && footprint[low]?.object !== object) low++;
    return low;
  }
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((footprint[middle]?.object ?? object) < object) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function byObject(a: Span, b: Span): number {
  if (a.object === b.object) return 0;
  return a.object < b.object ? -1 : 1;
}

export function joinFootprints(
  a: Footprint | undefined,
  b: Footprint | undefined,
): Footprint | undefined {
  if (a === b) return a;
  return a && b && [...new Set([...a, ...b])].sort(byObject);
}

/** Inclusive bounds on the bytes that an index adds to a pointer. */
export interface IndexRange {
  readonly min: number;
  readonly max: number;
  /** They are those of one row of an array, which only the transformations of loop nests rely on. */
  readonly isRow?: boolean;
}
