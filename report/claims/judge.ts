/** Gives each of a study's claims its verdict. It runs in a browser too. */
import type { Results, StudyInfo } from "../format.ts";
import { ranSameCode } from "../statistics/same-code.ts";
import { at, groupBy } from "../support.ts";
import { listed, NO_CODE_CHANGED } from "../wording.ts";
import { Evidence, type Gap, type Runs } from "./evidence.ts";
import { type Figure, figureOf } from "./figure.ts";
import type { Test } from "./format.ts";
import {
  countVerdicts,
  orderVerdicts,
  rangeVerdicts,
  soleVerdict,
  type Verdict,
} from "./verdicts.ts";
import { expectation, figureText, sideLabels } from "./wording.ts";

export interface Judgement {
  readonly id: string | undefined;
  readonly text: string;
  /** Empty if the claim gave none. */
  readonly citation: string;
  readonly verdict: Verdict;
  /** What was tested; empty for a claim that says it cannot be. */
  readonly expected: string;
  /** The figures, and for a claim that is not tested, the reason. */
  readonly measured: string;
  /** The mean or the count, if it covers every benchmark. An ordering has none. */
  readonly figure: Figure | null;
}

type Finding = Pick<Judgement, "verdict" | "measured" | "figure">;

export function judgeClaims(results: Results): Judgement[] {
  const { study } = results;
  if (!study.claims?.length) return [];
  const evidence = new Evidence(results);
  return study.claims.map(({ id, text, citation, test, untestable = "" }) => {
    if (!test) return { id, text, citation, expected: "", ...untested(untestable) };
    const { runs, gaps } = evidence.of(test);
    const finding = judge(test, study, runs, gaps);
    return { id, text, citation, expected: expectation(test, study), ...finding };
  });
}

function judge(test: Test, study: StudyInfo, runs: Runs[], gaps: Gap[]): Finding {
  if (runs.length === 0) return untested(gapsText(gaps));
  const idle = pairsOf(test).find((pair) => runs.every((one) => isUnchanged(study, one, pair)));
  if (idle && !claimsEquality(test)) {
    const sides = idle.map((side) => at(sideLabels(test, study), side));
    return untested(`${NO_CODE_CHANGED} between ${listed(sides)}`, gapsText(gaps));
  }
  return test.count ? judgeEach(test, runs, gaps) : judgeMean(test, study, runs, gaps);
}

/** Equal code is no evidence for a gain, but it is the best that there is for "no difference". */
function claimsEquality({ range }: Test): boolean {
  return range?.low === 1 && range.high === 1;
}

/** A mean that lacks a benchmark is shown, but decides nothing about the whole. */
function judgeMean(test: Test, study: StudyInfo, runs: Runs[], gaps: Gap[]): Finding {
  const allowed = verdictsOf(test, runs);
  if (allowed.length === 0) return untested(zerosText(test, runs), gapsText(gaps));
  const figure = test.range ? rangeFigure(test, runs) : null;
  const figures = figure ? figureText(figure) : orderText(test, study, runs);
  const measured = figures + coverage(test, runs.length);
  if (gaps.length > 0) return untested(measured, gapsText(gaps));
  const verdicts = allowed.map((verdict) => `"${verdict}"`);
  const doubt = allowed.length > 1 ? `; the layouts' interval allows ${listed(verdicts)}` : "";
  return { verdict: soleVerdict(allowed), measured: measured + doubt, figure };
}

/** Benchmarks that are missing or undecided matter only if they could change the verdict. */
function judgeEach(test: Test, runs: Runs[], missing: Gap[]): Finding {
  const tried = runs.map((one) => ({ ...one, allowed: verdictsOf(test, [one]) }));
  const passing = tried.filter(({ allowed }) => soleVerdict(allowed) === "holds");
  const undecided = tried.flatMap(({ benchmark, allowed }): Gap[] => {
    if (allowed.length === 0) return [{ benchmark, reason: "a divisor of 0" }];
    const isOpen = allowed.length > 1 && allowed.includes("holds");
    return isOpen ? [{ benchmark, reason: "within the layouts' interval" }] : [];
  });
  const gaps = [...missing, ...undecided];
  const names = listed(passing.map(({ benchmark }) => benchmark));
  const tally = `${passing.length} of ${test.benchmarks.length}${names && ` (${names})`}`;
  return {
    verdict: soleVerdict(countVerdicts(passing.length, gaps.length, test.count ?? {})),
    measured: clauses(tally, gapsText(gaps)),
    figure: gaps.length === 0 ? { value: passing.length, interval: null } : null,
  };
}

/** None, if the figures cannot be worked out. */
function verdictsOf(test: Test, runs: readonly Runs[]): Verdict[] {
  const { range, sides } = test;
  if (range) {
    const figure = rangeFigure(test, runs);
    return Number.isNaN(figure.value) ? [] : rangeVerdicts(figure, range, sides.length > 1);
  }
  const steps = pairsOf(test).map(([lower, higher]) => figureOf(test, runs, higher, lower));
  return steps.some(({ value }) => Number.isNaN(value)) ? [] : orderVerdicts(steps);
}

function rangeFigure(test: Test, runs: readonly Runs[]): Figure {
  return figureOf(test, runs, 0, test.sides.length > 1 ? 1 : undefined);
}

/** The indices of neighbouring sides. */
function pairsOf({ sides }: Test): [number, number][] {
  return sides.slice(1).map((_, index) => [index, index + 1]);
}

function isUnchanged(study: StudyInfo, { cells }: Runs, [one, other]: [number, number]): boolean {
  return at(cells, one).every((cell, layout) =>
    ranSameCode(study, cell, at(at(cells, other), layout)),
  );
}

function orderText(test: Test, study: StudyInfo, runs: readonly Runs[]): string {
  const labels = sideLabels(test, study);
  const steps = pairsOf(test).map(
    ([lower, higher]) =>
      `${at(labels, higher)} ${figureText(figureOf(test, runs, higher, lower))} × ${at(labels, lower)}`,
  );
  return steps.join(", ");
}

function coverage({ benchmarks, pooled, sides }: Test, n: number): string {
  const mean = pooled ? "totals" : sides.length > 1 ? "geomean" : "mean";
  return benchmarks.length > 1 ? ` (${mean} of ${n} of ${benchmarks.length})` : "";
}

function zerosText(test: Test, runs: readonly Runs[]): string {
  const advice = runs.length > 1 && !test.pooled ? ' in some benchmark; try "pooled"' : "";
  return `no figure, since a count is 0${advice}`;
}

function gapsText(gaps: readonly Gap[]): string {
  const groups = groupBy(gaps, ({ reason }) => reason).map(
    (group) =>
      `${at(group, 0).reason}: ${listed(
        group.map(({ benchmark }) => benchmark),
        4,
      )}`,
  );
  return clauses(...groups);
}

function untested(...reasons: string[]): Finding {
  return { verdict: "not tested", measured: clauses(...reasons), figure: null };
}

function clauses(...texts: string[]): string {
  return texts.filter((text) => text !== "").join("; ");
}
