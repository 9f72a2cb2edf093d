/** A claim's test and its figures in words. */
import type { StudyInfo } from "../format.ts";
import { at, distinct } from "../support.ts";
import {
  fixed,
  grouped,
  listed,
  qualified,
  rounded,
  settingLabels,
  variantLabels,
} from "../wording.ts";
import type { Figure } from "./figure.ts";
import type { Metric, Range, Test } from "./format.ts";

const USUAL_INPUT = "ref";

/** As in "speedup of I-CS over O-NS on spec-like: about 1.2 (1.15 to 1.25)". */
export function expectation(test: Test, study: StudyInfo): string {
  const { metric, range, count } = test;
  const sides = sideLabels(test, study);
  const quantity = metric ? metricText(metric) : "speedup";
  const place = placeText(test);
  const each = count ? `, in ${countText(count, test.benchmarks.length)}` : "";
  return range
    ? `${quantity} of ${sides.join(" over ")} on ${place}: ${rangeText(range)}${each}`
    : `${quantity} on ${place}: ${sides.join(" < ")}${each}`;
}

/** The machine is named only where the sides differ in it. */
export function sideLabels({ sides }: Test, study: StudyInfo): string[] {
  const machines = distinct(sides.map(({ machine }) => machine));
  return sides.map(({ config, variant, machine, point }) =>
    qualified(config, [
      ...variantLabels(variant, study),
      ...(machines.length > 1 ? [machine] : []),
      ...settingLabels(point),
    ]),
  );
}

export function figureText({ value, interval }: Figure): string {
  const ends = interval ? ` [${numberText(interval.low)}, ${numberText(interval.high)}]` : "";
  return numberText(value) + ends;
}

/** Three decimals, like a speedup, unless that would be too many digits or too few. */
export function numberText(value: number): string {
  if (!Number.isFinite(value)) return "∞";
  if (value >= 1000) return grouped(Math.round(value));
  return value > 0 && value < 0.1 ? String(Number(value.toPrecision(3))) : fixed(value, 3);
}

export function metricText({ sum, minus, per }: Metric): string {
  const distance = minus && `|${sum.join(" + ")} - ${minus}|`;
  if (per.length === 0) return distance ?? sum.join(" + ");
  const operand = (paths: readonly string[]) =>
    paths.length > 1 ? `(${paths.join(" + ")})` : at(paths, 0);
  return `${distance ?? operand(sum)} / ${operand(per)}`;
}

function placeText({ suite, input, benchmarks, wholeSuite }: Test): string {
  const inputs = input === USUAL_INPUT ? [] : [`input ${input}`];
  return qualified(wholeSuite ? suite : listed(benchmarks), inputs);
}

function rangeText({ low, high, about }: Range): string {
  const text = (end = 0) => (Number.isInteger(end) ? grouped(end) : String(rounded(end)));
  if (low === undefined) return `at most ${text(high)}`;
  if (high === undefined) return `at least ${text(low)}`;
  const span = low === high ? text(low) : `${text(low)} to ${text(high)}`;
  return about === undefined || low === high ? span : `about ${text(about)} (${span})`;
}

function countText(count: Range, total: number): string {
  return count.low === total ? "every benchmark" : `${rangeText(count)} of ${total} benchmarks`;
}
