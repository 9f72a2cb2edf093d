/**
 * A parameter, or a difference of two, that tells how much work a call holds. It must decide whether
 * the function recurs, and the calls must either divide it among them or lower it by constants.
 */
import { Analyses } from "../../../analysis/analyses.ts";
import { minus, unknownsOf, ZERO } from "../../../analysis/evolution/algebra.ts";
import { Polynomial } from "../../../analysis/polynomial.ts";
import { integerParams } from "../../../analysis/sections/facts.ts";
import type { Sections } from "../../../analysis/sections/sections.ts";
import { atMost, below } from "../../../analysis/sections/values.ts";
import { terminator } from "../../../ir/cfg.ts";
import type { Block, Instr } from "../../../ir/ir.ts";
import { at, last, sum } from "../../../ir/support.ts";
import { blockOf } from "./groups.ts";

/** The largest size below which a recursion is taken to stop, and the largest that is asked for. */
const MAX_LEAF = 1 << 16;
const MAX_SIZE = 2 ** 40;

export interface Size {
  readonly measure: Polynomial;
  /** The least measure at which the recursion makes its group of calls so many times in all. */
  reaching(groups: number): bigint;
}

/** `calls` are those of one group, in the function that `sections` describes. */
export function sizeOf(sections: Sections, calls: readonly Instr[]): Size | undefined {
  const { fn, facts, values } = sections;
  const analyses = new Analyses(fn);
  const block = blockOf(last(calls), analyses);
  const holds = (claim: Polynomial) => facts.at(block).every((path) => facts.implies(path, claim));
  const tests = decidingTests(block, analyses).map((test) => values.comparison(test));
  const tested = tests.flatMap((test) => test?.args.flatMap((a) => unknownsOf(values.roughly(a))));
  const params = integerParams(fn, sections.checkable).map(Polynomial.of);
  const gaps = params.flatMap((a) => params.flatMap((b) => (a === b ? [] : minus(a, b))));
  for (const measure of [...params, ...gaps]) {
    const isOther = (unknown: number | undefined): boolean =>
      unknown === undefined ||
      (fn.params.includes(unknown) && !unknownsOf(measure).includes(unknown));
    if (tested.some(isOther)) continue;
    const parts = calls.map((call) => facts.passed(measure, call));
    if (!parts.every((part) => holds(atMost(part, measure)))) continue;
    const leaf = leastValue((value) => holds(minus(measure, BigInt(value))));
    const steps = parts.map((part) => minus(measure, part));
    if (steps.every((step) => step.isConstant && step.constant > 0n)) {
      const drops = steps.map(({ constant }) => Number(constant));
      return { measure, reaching: (groups) => BigInt(leaf + levelsFor(groups, drops)) };
    }
    const rest = parts.reduce(minus, measure);
    const isDivided = holds(minus(rest, -1n)) && holds(below(rest, Polynomial.of(4n)));
    if (isDivided && holds(atMost(ZERO, measure)))
      return {
        measure,
        reaching: (groups) => BigInt(Math.min(MAX_SIZE, Math.ceil(groups * Math.max(1, leaf - 1)))),
      };
  }
  return undefined;
}

/** The predicates of the branches that can lead past the block. */
function decidingTests(target: Block, analyses: Analyses) {
  const leading = new Set([target]);
  for (const block of leading)
    for (const from of at(analyses.predecessors(), block.id)) leading.add(from);
  const bypasses = (next: Block) => !leading.has(next) && terminator(next).op !== "unreachable";
  return [...leading]
    .filter((block) => block !== target)
    .map(terminator)
    .filter(({ targets }) => targets.some(bypasses))
    .map(({ args }) => at(args, 0));
}

/** The greatest value from 1 on that passes a test, which all lower values pass too. */
function leastValue(isReached: (value: number) => boolean): number {
  let value = 1;
  for (let step = MAX_LEAF / 2; step >= 1; step /= 2) if (isReached(value + step)) value += step;
  return value;
}

/** How far above its leaves a recursion that lowers its measure by `drops` holds so many groups. */
function levelsFor(groups: number, drops: readonly number[]): number {
  const unit = Math.min(...drops);
  const counts: number[] = [];
  while ((counts.at(-1) ?? 0) < groups)
    counts.push(1 + sum(drops.map((drop) => counts[counts.length - Math.ceil(drop / unit)] ?? 0)));
  return Math.max(0, counts.length - 1) * unit;
}
