/** A sweep's `{ from, to, step | factor }`. */
import { grouped } from "../../report/wording.ts";
import type { Item } from "./item.ts";
import { MAX_CELLS } from "./limits.ts";
import { validate } from "./validate.ts";

/** Repeated multiplication spoils the last few of a double's 16 digits. */
const SOUND_DIGITS = 12;
const MOST_DECIMALS = 100;

/** From `from` towards `to`, which is included if the range lands on it. */
export function rangeValues(written: Item): number[] {
  const item = validate("range", written);
  const { from, to, step, factor } = item.value;
  if (step !== undefined && factor !== undefined) {
    throw item.error('a range takes "step" or "factor", not both');
  }
  const terms =
    step === undefined ? geometric(item, from, to, factor) : arithmetic(item, from, to, step);
  const values: number[] = [];
  for (const value of terms) {
    if (from <= to ? value > to : value < to) break;
    values.push(value);
    if (from === to) break;
    if (values.length > MAX_CELLS) {
      throw item.error(`this range has more values than a study's ${grouped(MAX_CELLS)} cells`);
    }
  }
  return values;
}

function* arithmetic(item: Item, from: number, to: number, step: number): Iterable<number> {
  if (step === 0 || step * (to - from) < 0) {
    throw item.child("step").error(`a step of ${step} does not lead from ${from} to ${to}`);
  }
  const decimals = Math.min(MOST_DECIMALS, Math.max(decimalsOf(from), decimalsOf(step)));
  // Adding zero turns -0 into 0.
  for (let i = 0; ; i++) yield Number((from + i * step).toFixed(decimals)) + 0;
}

function* geometric(item: Item, from: number, to: number, factor?: number): Iterable<number> {
  if (factor === undefined) throw item.error('a range needs a "step" or a "factor"');
  if (from * to <= 0 || factor <= 0 || factor === 1 || (to / from - 1) * (factor - 1) < 0) {
    throw item.child("factor").error(`a factor of ${factor} does not lead from ${from} to ${to}`);
  }
  yield from;
  for (let value = from * factor; ; value *= factor) {
    yield Number.isSafeInteger(value) ? value : Number(value.toPrecision(SOUND_DIGITS));
  }
}

function decimalsOf(value: number): number {
  const [, fraction = "", exponent] = /(?:\.(\d+))?e(.+)/.exec(value.toExponential()) ?? [];
  return Math.max(0, fraction.length - Number(exponent));
}
