/**
 * What an ablation measures, as weighted sums of log speedups between its variants.
 *
 * In a factorial ablation a factor's effect is its Shapley value: its gain when turned on, averaged
 * over every order in which the factors could be. A pair's interaction is Grabisch and Roubens's
 * index: how much more one gains with the other on than off, averaged likewise.
 */
import type { AblationInfo } from "../format.ts";

/** From one variant to another that has more turned on. Both are indices into `variants`. */
export interface Step {
  readonly without: number;
  readonly with: number;
  readonly weight: number;
}

export interface Contrast {
  /** One factor for an effect, two for an interaction, and all of them for the total. */
  readonly factors: readonly string[];
  readonly steps: readonly Step[];
}

export interface Design {
  /** The factors that each variant turns off. The first turns off none. */
  readonly variants: readonly (readonly string[])[];
  readonly effects: readonly Contrast[];
  readonly interactions: readonly Contrast[];
  /** From all off to all on, where both are run. */
  readonly total: Contrast | undefined;
}

export function designOf({ mode, factors }: AblationInfo): Design {
  const names = factors.map(({ name }) => name);
  return { "leave-one-out": leaveOneOut, "add-one": addOne, factorial }[mode](names);
}

function leaveOneOut(names: readonly string[]): Design {
  return {
    variants: [[], ...names.map((name) => [name])],
    effects: names.map((name, index) => oneStep([name], index + 1, 0)),
    interactions: [],
    total: undefined,
  };
}

function addOne(names: readonly string[]): Design {
  return {
    variants: [[], names, ...names.map((kept) => names.filter((name) => name !== kept))],
    effects: names.map((name, index) => oneStep([name], 1, index + 2)),
    interactions: [],
    total: oneStep(names, 1, 0),
  };
}

/** A variant's index has a bit set for each factor that it turns off. */
function factorial(names: readonly string[]): Design {
  const variants = Array.from({ length: 2 ** names.length }, (_, off) =>
    names.filter((_, bit) => off & (1 << bit)),
  );
  /** Each way to set the `others` factors outside `bits`, with its share of all orders. */
  const contexts = (bits: number, others: number) =>
    variants.flatMap(({ length }, off) =>
      off & bits ? [] : [{ off, weight: 1 / ((others + 1) * choose(others, length)) }],
    );
  const bits = names.map((name, index) => ({ name, bit: 1 << index }));
  const effects = bits.map(({ name, bit }) => ({
    factors: [name],
    steps: contexts(bit, names.length - 1).map(({ off, weight }) => ({
      without: off | bit,
      with: off,
      weight,
    })),
  }));
  const interactions = bits.flatMap((one, index) =>
    bits.slice(index + 1).map((other) => ({
      factors: [one.name, other.name],
      steps: contexts(one.bit | other.bit, names.length - 2).flatMap(({ off, weight }) => [
        { without: off | one.bit, with: off, weight },
        { without: off | one.bit | other.bit, with: off | other.bit, weight: -weight },
      ]),
    })),
  );
  return { variants, effects, interactions, total: oneStep(names, variants.length - 1, 0) };
}

function oneStep(factors: readonly string[], without: number, withThem: number): Contrast {
  return { factors, steps: [{ without, with: withThem, weight: 1 }] };
}

function choose(n: number, k: number): number {
  return k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k;
}
