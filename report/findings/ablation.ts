/** An ablation's results in words. */
import {
  type Ablation,
  type Effect,
  type Effects,
  isEffect,
  shareOf,
} from "../statistics/ablation.ts";
import { exclusionsOf } from "../statistics/comparison.ts";
import { isWithinNoise } from "../statistics/estimate.ts";
import { at } from "../support.ts";
import { listed, percent, rounded } from "../wording.ts";
import {
  about,
  coverage,
  type Findings,
  leftOut,
  NOTABLE,
  times,
  WITHIN_NOISE,
} from "./findings.ts";

interface Factor extends Effect {
  readonly name: string;
  readonly index: number;
}

const WHEN: Readonly<Record<Ablation["mode"], string>> = {
  "leave-one-out": "with the others on",
  "add-one": "with the others off",
  factorial: "averaged over every order of turning them on",
};

export function ablationFindings(ablation: Ablation): Findings {
  const { overall, key, mode } = ablation;
  const exclusions = leftOut(exclusionsOf(ablation));
  if (overall === null) {
    return {
      headline: "No benchmark passed in every variant, so there is no geomean.",
      details: exclusions,
    };
  }
  const factors = overall.effects
    .map((effect, index): Factor => ({ ...effect, index, name: at(ablation.factors, index) }))
    .sort((a, b) => rounded(b.speedup) - rounded(a.speedup));
  const clear = factors.filter((factor) => !factor.unchanged && !isWithinNoise(factor));
  const [best, ...helpful] = clear.filter(({ speedup }) => speedup >= 1 + NOTABLE);
  const worth = (factor: Factor) => {
    const share = mode === "factorial" ? shareOf(factor, overall) : null;
    return `${factor.name} (${times(factor.speedup)}${share === null ? "" : `, a share of ${percent(share)}`})`;
  };
  const named = (test: (factor: Factor) => boolean) => factors.filter(test).map(({ name }) => name);
  return {
    headline: best
      ? `The factor worth most to ${key.config} is ${best.name}: ${times(best.speedup)} ${WHEN[mode]} (${coverage(ablation, best)}).`
      : `No factor gives ${key.config} a clear gain ${WHEN[mode]} (${coverage(ablation)}).`,
    details: [
      ...together(overall, mode === "factorial" ? best : undefined),
      ...(best ? peak(ablation, best) : []),
      ...about(helpful.map(worth), (list) => `Also helpful: ${list}.`),
      ...about(
        clear.filter(({ speedup }) => speedup <= 1 - NOTABLE).map(worth),
        (list) => `Faster without: ${list}.`,
      ),
      ...interactions(ablation, overall),
      ...about(named(isWithinNoise), (list) => `The effect of ${list} lies ${WITHIN_NOISE}.`),
      ...about(
        named(({ unchanged }) => unchanged),
        (list) => `No code changed with ${list}, so nothing was measured there.`,
      ),
      ...exclusions,
    ],
  };
}

function together(overall: Effects<Effect>, best: Factor | undefined): string[] {
  const { total } = overall;
  if (total === undefined || total.unchanged) return [];
  const share = best ? shareOf(best, overall) : null;
  const part =
    best && share !== null ? `, of which ${best.name} has a share of ${percent(share)}` : "";
  return [`All the factors together give ${times(total.speedup)}${part}.`];
}

function peak({ rows, n }: Ablation, { name, index }: Factor): string[] {
  const gains = rows.flatMap(({ benchmark, effects, excludedBy }) => {
    const effect = effects[index];
    return isEffect(effect) && excludedBy.length === 0 ? [{ benchmark, ...effect }] : [];
  });
  const most = at(
    gains.sort((a, b) => rounded(b.speedup) - rounded(a.speedup)),
    0,
  );
  return n > 1
    ? [`The gain from ${name} is largest on ${most.benchmark} (${times(most.speedup)}).`]
    : [];
}

function interactions({ pairs }: Ablation, overall: Effects<Effect>): string[] {
  return overall.interactions
    .map((effect, index) => ({
      effect,
      pair: listed(at(pairs, index)),
      size: Math.abs(Math.log(effect.speedup)),
    }))
    .filter(({ effect, size }) => size >= NOTABLE && !isWithinNoise(effect))
    .sort((a, b) => rounded(b.size) - rounded(a.size))
    .slice(0, 2)
    .map(
      ({ pair, effect: { speedup } }) =>
        `The factors ${pair} ${speedup > 1 ? "reinforce each other" : "overlap"}: together they give ${times(speedup)} the product of their own speedups.`,
    );
}
