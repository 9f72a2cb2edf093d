/** Where the steps of a swept axis stand, and which of them are named. */
import { at, sum } from "../../support.ts";
import { rounded } from "../../wording.ts";
import type { ValueAxis } from "../axis.ts";
import { fitLevel, type Name } from "../labels.ts";
import { textWidth } from "../typography.ts";

interface Spacing {
  readonly kind: "even" | "linear" | "log";
  /** For each step, from 0 to 1. */
  readonly shares: readonly number[];
}

/** Numbers go on a linear or a logarithmic scale: by default, whichever spreads them more evenly. */
export function spacingOf(steps: readonly string[], scale?: ValueAxis["type"]): Spacing {
  const numbers = steps.map((step) => (step.trim() === "" ? Number.NaN : Number(step)));
  const sharesOf = (values: readonly number[]) => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return values.map((value) => (high > low ? rounded((value - low) / (high - low)) : 0.5));
  };
  if (!numbers.every(Number.isFinite)) return { kind: "even", shares: sharesOf([...steps.keys()]) };
  const unevenness = (shares: readonly number[]) =>
    sum(shares.toSorted((a, b) => a - b).map((one, i) => Math.abs(one - i / (steps.length - 1))));
  const linear = sharesOf(numbers);
  const log = numbers.every((number) => number > 0) && sharesOf(numbers.map(Math.log));
  return log && (scale ? scale === "log" : unevenness(log) < unevenness(linear) - 0.01)
    ? { kind: "log", shares: log }
    : { kind: "linear", shares: linear };
}

/** Every case is named. Numbers that would touch are left out, since the rest place them. */
export function placeSteps(steps: readonly string[], { kind, shares }: Spacing, width: number) {
  if (kind === "even") {
    const room = width / steps.length;
    const places = steps.map((_, index) => (index + 0.5) * room);
    return { places, names: steps.map((text, index) => ({ text, x: at(places, index), room })) };
  }
  const roomFor = (text: string) => textWidth(text) + 0.6;
  const texts = abbreviated(steps);
  const inset = Math.max(1, ...texts.map((text) => roomFor(text) / 2));
  const places = shares.map((share) => inset + share * (width - 2 * inset));
  const all = texts
    .map((text, index) => ({ text, x: at(places, index), room: roomFor(text) }))
    .sort((a, b) => a.x - b.x);
  const names: Name[] = [];
  for (const name of all) {
    const last = names.at(-1);
    const isClear = !last || name.x - last.x >= (name.room + last.room) / 2;
    if (isClear && fitLevel([name])) names.push(name);
  }
  return { places, names };
}

/** Where numbers reach millions, round thousands and millions read as "20k" and "2M". */
function abbreviated(steps: readonly string[]): readonly string[] {
  if (steps.every((step) => Number(step) < 1e6)) return steps;
  return steps.map((step) => step.replace(/^(\d+)000000$/, "$1M").replace(/^(\d+)000$/, "$1k"));
}
