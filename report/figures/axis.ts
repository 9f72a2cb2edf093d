/** The value axis that a figure's panels share. */
import { largest } from "../support.ts";
import { rounded } from "../wording.ts";

/** Past this ratio between its ends, a linear axis would flatten most of the ratios. */
const MAX_LINEAR_RATIO = 8;
/** So that a difference in the fourth digit does not fill the plot. */
const MIN_SPAN = 0.1;

export interface ValueAxis {
  readonly type: "linear" | "log";
  readonly domain: [number, number];
  readonly ticks: number[];
  readonly tickFormat: string;
  /** How the ticks read. */
  readonly labels: string[];
  /** Where bars grow from. */
  readonly origin: number;
  /** Whether there is more room above the origin than below. */
  readonly risesMore: boolean;
}

/** All in ems. */
export interface Span {
  readonly length: number;
  /** The least distance between ticks. */
  readonly tickGap: number;
  /** What to leave past the farthest values. */
  readonly margin: number;
  /** What to leave past single values, on the side away from the origin, for their labels. */
  readonly labels?: readonly { readonly value: number; readonly room: number }[];
}

/** An axis from 0 that reaches at least 1. */
export function zeroAxis(values: readonly number[], span: Span): ValueAxis {
  const [, top] = padded(0, largest(values, 1), 0, span);
  return linearAxis([0, top], 0, span);
}

/** The type of `ratioAxis`'s axis. */
export function ratioScale(ratios: readonly number[]): ValueAxis["type"] {
  const [low, high] = endsOf(ratios);
  return high / low <= MAX_LINEAR_RATIO ? "linear" : "log";
}

function endsOf(ratios: readonly number[]): [number, number] {
  const low = ratios.reduce((least, ratio) => Math.min(least, ratio), 1);
  return [low, largest(ratios, Math.max(1, low + MIN_SPAN))];
}

/** An axis through 1. */
export function ratioAxis(ratios: readonly number[], span: Span): ValueAxis {
  const [low, high] = endsOf(ratios);
  if (ratioScale(ratios) === "linear") return linearAxis(padded(low, high, 1, span), 1, span);
  const labels = span.labels?.map(({ value, room }) => ({ value: Math.log2(value), room }));
  return logAxis(padded(Math.log2(low), Math.log2(high), 0, { ...span, labels }), span);
}

/** How far along the axis a value lies, from 0 to 1. */
export function shareAlong({ type, domain: [low, high] }: ValueAxis, value: number): number {
  const scaled = type === "log" ? Math.log : (number: number) => number;
  return rounded((scaled(value) - scaled(low)) / (scaled(high) - scaled(low)));
}

export function scaleOf({ type, domain }: ValueAxis) {
  return { type, domain, nice: false, ...(type === "linear" && { zero: false }) };
}

export function titled({ type }: ValueAxis, title: string): string {
  // The space does not break, so that a wrapped title keeps these words together.
  return type === "log" ? `${title} (log\u00a0scale)` : title;
}

function linearAxis(domain: [number, number], origin: number, span: Span): ValueAxis {
  const [bottom, top] = domain;
  const step = tickStep(((top - bottom) * span.tickGap) / span.length);
  const decimals = String(step).split(".")[1]?.length ?? 0;
  const regular = multiples(step, Math.max(0, bottom), top);
  // Steps of 2 and more pass over 1, where the bars start.
  const ticks = origin === 1 && step > 1 ? [1, ...regular.filter((tick) => tick > step)] : regular;
  return {
    type: "linear",
    domain,
    ticks,
    tickFormat: `.${decimals}f`,
    labels: ticks.map((tick) => tick.toFixed(decimals)),
    origin,
    risesMore: top - origin >= origin - bottom,
  };
}

/** The ends are given as powers of two. */
function logAxis([bottom, top]: [number, number], { length, tickGap }: Span): ValueAxis {
  const powers = multiples(Math.ceil(rounded(((top - bottom) * tickGap) / length)), bottom, top);
  const ticks = powers.map((power) => rounded(2 ** power));
  return {
    type: "log",
    domain: [rounded(2 ** bottom), rounded(2 ** top)],
    ticks,
    tickFormat: ".3~r",
    labels: ticks.map((tick) => String(Number(tick.toPrecision(3)))),
    origin: 1,
    risesMore: top >= -bottom,
  };
}

/** Widening the range shrinks an em's worth of it, so this repeats until the ends have settled. */
function padded(low: number, high: number, origin: number, span: Span): [number, number] {
  const { length, margin, labels = [] } = span;
  let [bottom, top] = [low, high];
  for (let round = 0; round < 30; round++) {
    const perEm = (top - bottom) / length;
    [bottom, top] = [low - margin * perEm, high + margin * perEm];
    for (const { value, room } of labels) {
      const reach = Math.min(room, 0.4 * length) * perEm;
      if (value >= origin) top = Math.max(top, value + reach);
      else bottom = Math.min(bottom, value - reach);
    }
  }
  return [rounded(bottom), rounded(top)];
}

/** The first of 1, 2 and 5 times a power of ten that is at least `least`. */
function tickStep(least: number): number {
  for (let decade = 0.01; ; decade *= 10) {
    const step = [1, 2, 5].map((digit) => rounded(digit * decade)).find((size) => size >= least);
    if (step !== undefined) return step;
  }
}

function multiples(step: number, low: number, high: number): number[] {
  const first = Math.ceil(rounded(low / step));
  const last = Math.floor(rounded(high / step));
  return Array.from({ length: last - first + 1 }, (_, index) => rounded((first + index) * step));
}
