/** A comparison's results in words. */
import { CATEGORIES, CATEGORY_INFO } from "../categories.ts";
import type { Accounting } from "../format.ts";
import {
  baselineOf,
  type Comparison,
  exclusionsOf,
  hasSeveralCores,
} from "../statistics/comparison.ts";
import { isWithinNoise, leadOf } from "../statistics/estimate.ts";
import { type Means, totalTime } from "../statistics/means.ts";
import { isMeasured, type Measured } from "../statistics/speedup.ts";
import { at } from "../support.ts";
import { fixed, listed, percent, rounded } from "../wording.ts";
import {
  about,
  coverage,
  type Findings,
  leftOut,
  NOTABLE,
  times,
  WITHIN_NOISE,
} from "./findings.ts";

/** A series that has means, and its column in the comparison. */
interface Contender extends Means {
  readonly label: string;
  readonly column: number;
}

export function comparisonFindings(comparison: Comparison): Findings {
  const [baseline, ...others] = comparison.series.flatMap(({ label, means }, column) =>
    means ? [{ label, column, ...means }] : [],
  );
  const exclusions = leftOut(exclusionsOf(comparison));
  if (baseline === undefined) {
    const headline = "No benchmark has a result in every config, so there is no geomean.";
    return { headline, details: [...slowdowns(comparison), ...exclusions] };
  }
  if (others.length === 0) {
    const headline = `Only ${baseline.label} was run, so there are no speedups.`;
    return { headline, details: [largestCategories(baseline.time), ...exclusions] };
  }
  const ranked = others
    .filter(({ unchanged }) => !unchanged)
    .sort((a, b) => rounded(b.speedup) - rounded(a.speedup));
  const [best] = ranked;
  if (best === undefined) {
    const headline = `No code changed from ${baseline.label}, so nothing was measured.`;
    return { headline, details: exclusions };
  }
  return {
    headline: ranking(comparison, ranked),
    details: [
      ...spread(comparison, best),
      ...explanation(baseline, best, hasSeveralCores(comparison)),
      ...slowdowns(comparison),
      ...closeCalls(comparison, ranked),
      ...about(
        where(comparison, ({ unchanged }) => unchanged),
        (list) => `No code changed in ${list}.`,
      ),
      ...exclusions,
    ],
  };
}

/** The differences that the layouts cannot tell from none. */
function closeCalls(comparison: Comparison, ranked: readonly Contender[]): string[] {
  const [best, ...rest] = ranked;
  const ties = rest.filter((other) => best && isWithinNoise(leadOf(best, other)));
  const uncertain = [
    ...ranked.filter(isWithinNoise).map(({ label }) => `the geomean of ${label}`),
    ...where(comparison, isWithinNoise),
  ];
  return [
    ...about(
      ties.map(({ label }) => label),
      (list) => `The lead of ${best?.label} over ${list} lies ${WITHIN_NOISE}.`,
    ),
    ...about(
      uncertain,
      (list) =>
        `For ${list}, the difference from ${baselineOf(comparison).label} lies ${WITHIN_NOISE}.`,
    ),
  ];
}

/** "gzip under I-CS" for each speedup that passes the test, the lowest first. */
function where(
  { rows, series }: Comparison,
  test: (outcome: Measured) => boolean,
  detail = (_: Measured) => "",
): string[] {
  return rows
    .flatMap(({ benchmark, outcomes }) =>
      outcomes.flatMap((outcome, column) =>
        column > 0 && isMeasured(outcome) && test(outcome) ? [{ benchmark, column, outcome }] : [],
      ),
    )
    .sort((a, b) => a.outcome.speedup - b.outcome.speedup)
    .map(
      ({ benchmark, column, outcome }) =>
        `${benchmark} under ${at(series, column).label}${detail(outcome)}`,
    );
}

function ranking(comparison: Comparison, ranked: readonly Contender[]): string {
  const best = at(ranked, 0);
  const rest = ranked.slice(1).map(({ label, speedup }) => `${times(speedup)} for ${label}`);
  const baseline = baselineOf(comparison).label;
  const claim =
    rounded(best.speedup) < 1
      ? `Nothing beats ${baseline}: ${best.label} runs at ${times(best.speedup)} its speed`
      : `${best.label} runs at ${times(best.speedup)} the speed of ${baseline}`;
  return `${claim} (${coverage(comparison, best)})${rest.length > 0 ? `, against ${listed(rest)}` : ""}.`;
}

function spread({ rows }: Comparison, { label, column }: Contender): string[] {
  const speedups = rows
    .flatMap(({ benchmark, outcomes, excludedBy }) => {
      const outcome = at(outcomes, column);
      const counts = isMeasured(outcome) && !outcome.unchanged && excludedBy.length === 0;
      return counts ? [{ benchmark, speedup: outcome.speedup }] : [];
    })
    .sort((a, b) => a.speedup - b.speedup);
  const [least, most] = [at(speedups, 0), at(speedups, -1)];
  if (times(least.speedup) === times(most.speedup)) return [];
  return [
    `${label} ranges from ${times(least.speedup)} on ${least.benchmark} ` +
      `to ${times(most.speedup)} on ${most.benchmark}.`,
  ];
}

/** Which categories the change in time came from. */
function explanation(
  baseline: Contender,
  { label, time }: Contender,
  isParallel: boolean,
): string[] {
  const changes = CATEGORIES.map((category) => ({
    name: CATEGORY_INFO[category].label,
    change: rounded(time[category] - baseline.time[category]),
  }))
    .filter(({ change }) => Math.abs(change) >= NOTABLE)
    .sort((a, b) => Math.abs(b.change) - Math.abs(a.change))
    .slice(0, 3)
    .map(
      ({ name, change }) =>
        `${name} (${change < 0 ? "−" : "+"}${fixed(Math.abs(change) * 100, 1)})`,
    );
  if (changes.length === 0) return [];
  return [
    `For every 100 cycles of ${baseline.label}, ${label} takes ${fixed(totalTime(time) * 100, 1)} ` +
      `(arithmetic mean). ${isParallel ? "On an average core, the" : "The"} change is mainly in ${listed(changes)}.`,
  ];
}

function slowdowns(comparison: Comparison): string[] {
  const slower = where(
    comparison,
    (outcome) => outcome.speedup < 1 - NOTABLE && !isWithinNoise(outcome),
    ({ speedup }) => ` (${times(speedup)})`,
  );
  return about(slower, (list) => `Slower than ${baselineOf(comparison).label}: ${list}.`, 4);
}

function largestCategories(time: Accounting): string {
  const shares = CATEGORIES.filter((category) => time[category] >= NOTABLE)
    .sort((a, b) => rounded(time[b]) - rounded(time[a]))
    .slice(0, 3)
    .map((category) => `${CATEGORY_INFO[category].label} (${percent(time[category])})`);
  return `On average, most cycles go to ${listed(shares)}.`;
}
