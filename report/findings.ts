/** A comparison's results in words. Every number here is also in a table or a figure. */
import { CATEGORY_INFO } from "./categories.ts";
import { type Accounting, CATEGORIES } from "./format.ts";
import { baselineOf, type Comparison, exclusionsOf } from "./statistics/comparison.ts";
import { type Means, totalTime } from "./statistics/means.ts";
import { at } from "./support.ts";
import { counted, fixed, listed, percent, rounded } from "./wording.ts";

export interface Findings {
  readonly headline: string;
  readonly details: readonly string[];
}

/** A series that has means, and its column in the comparison. */
interface Contender extends Means {
  readonly label: string;
  readonly column: number;
}

/** A change smaller than this share of the baseline's cycles is not worth a sentence. */
const NOTABLE = 0.005;

export function findingsOf(comparison: Comparison): Findings {
  const [baseline, ...others] = comparison.series.flatMap(({ label, means }, column) =>
    means ? [{ label, column, ...means }] : [],
  );
  const exclusions = exclusionsOf(comparison);
  const leftOut = exclusions.length > 0 ? [`The means leave out ${listed(exclusions)}.`] : [];
  if (baseline === undefined) {
    const headline = "No benchmark has a result in every config, so there is no geomean.";
    return { headline, details: [...slowdowns(comparison), ...leftOut] };
  }
  if (others.length === 0) {
    const headline = `Only ${baseline.label} was run, so there are no speedups.`;
    return { headline, details: [largestCategories(baseline.time), ...leftOut] };
  }
  const ranked = others.toSorted((a, b) => rounded(b.geomean) - rounded(a.geomean));
  const best = at(ranked, 0);
  return {
    headline: ranking(comparison, ranked),
    details: [
      ...spread(comparison, best),
      ...explanation(baseline, best),
      ...slowdowns(comparison),
      ...leftOut,
    ],
  };
}

function ranking(comparison: Comparison, ranked: readonly Contender[]): string {
  const best = at(ranked, 0);
  const rest = ranked.slice(1).map(({ label, geomean }) => `${times(geomean)} for ${label}`);
  const coverage = `geomean, ${comparison.n} of ${counted(comparison.N, "benchmark")}`;
  const baseline = baselineOf(comparison).label;
  const claim =
    rounded(best.geomean) < 1
      ? `Nothing beats ${baseline}: ${best.label} runs at ${times(best.geomean)} its speed`
      : `${best.label} runs at ${times(best.geomean)} the speed of ${baseline}`;
  return `${claim} (${coverage})${rest.length > 0 ? `, against ${listed(rest)}` : ""}.`;
}

function spread({ rows }: Comparison, { label, column }: Contender): string[] {
  const speedups = rows
    .flatMap(({ benchmark, outcomes, excludedBy }) => {
      const { speedup } = at(outcomes, column);
      return speedup === null || excludedBy.length > 0 ? [] : [{ benchmark, speedup }];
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
function explanation(baseline: Contender, { label, time }: Contender): string[] {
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
      `(arithmetic mean). The change is mainly in ${listed(changes)}.`,
  ];
}

function slowdowns(comparison: Comparison): string[] {
  const slower = comparison.rows
    .flatMap(({ benchmark, outcomes }) =>
      outcomes.flatMap(({ speedup }, column) =>
        speedup !== null && speedup < 1 - NOTABLE ? [{ benchmark, column, speedup }] : [],
      ),
    )
    .sort((a, b) => a.speedup - b.speedup)
    .map(
      ({ benchmark, column, speedup }) =>
        `${benchmark} under ${at(comparison.series, column).label} (${times(speedup)})`,
    );
  if (slower.length === 0) return [];
  return [`Slower than ${baselineOf(comparison).label}: ${listed(slower, 4)}.`];
}

function largestCategories(time: Accounting): string {
  const shares = CATEGORIES.filter((category) => time[category] >= NOTABLE)
    .sort((a, b) => rounded(time[b]) - rounded(time[a]))
    .slice(0, 3)
    .map((category) => `${CATEGORY_INFO[category].label} (${percent(time[category])})`);
  return `On average, most cycles go to ${listed(shares)}.`;
}

function times(speedup: number): string {
  return `${fixed(speedup, 2)}×`;
}
