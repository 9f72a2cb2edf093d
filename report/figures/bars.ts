/** Turns comparisons into groups of bars: one for each benchmark, then one for the means. */
import type { Comparison, Series } from "../statistics/comparison.ts";
import type { Means } from "../statistics/means.ts";
import { hasFailed, isMeasured, type Measured } from "../statistics/speedup.ts";
import { at, distinct } from "../support.ts";
import { NO_CODE_CHANGED, printable } from "../wording.ts";
import type { Section } from "./layout.ts";

export interface Bar<Figures> {
  readonly series: string;
  /** Null where `missing` says why there is no bar. */
  readonly figures: Figures | null;
  readonly missing?: string;
  readonly failed?: boolean;
}

export interface Group<Figures> {
  readonly name: string;
  /** For the means: "n of N". */
  readonly coverage?: string;
  readonly bars: readonly Bar<Figures>[];
}

export interface BarSource<Figures> {
  /** What to call the group of means. */
  readonly meanName: string;
  readonly showsBaseline: boolean;
  ofCell(outcome: Measured): Figures;
  ofMeans(means: Means): Figures;
}

/** Follows the name of a benchmark that the means leave out. */
export const EXCLUDED_MARK = "†";

const UNCHANGED = { figures: null, missing: NO_CODE_CHANGED };

/** Where all bars have one config, their names need not repeat it. */
export function barNamer(comparisons: readonly Comparison[]): (series: Series) => string {
  const configs = distinct(
    comparisons.flatMap(({ series }) => series.map(({ key }) => key.config)),
  );
  return ({ label, details }) =>
    printable(configs.length === 1 && details.length > 0 ? details.join(", ") : label);
}

export function sectionsOf<Figures>(
  comparisons: readonly Comparison[],
  source: BarSource<Figures>,
): Section<Group<Figures>>[] {
  const nameOf = barNamer(comparisons);
  return comparisons.map(({ title, series, rows, n, N }) => {
    const barsOf = (bar: (series: Series, column: number) => Omit<Bar<Figures>, "series">) =>
      series
        .map((one, column) => ({ series: nameOf(one), ...bar(one, column) }))
        .slice(source.showsBaseline ? 0 : 1);
    const benchmarks = rows.map(({ benchmark, outcomes, excludedBy }) => ({
      name: printable(benchmark) + (excludedBy.length > 0 ? EXCLUDED_MARK : ""),
      bars: barsOf((_, column) => {
        const outcome = at(outcomes, column);
        if (isMeasured(outcome))
          return outcome.unchanged ? UNCHANGED : { figures: source.ofCell(outcome) };
        const failed = hasFailed(outcome) || outcome.reason === "baseline failed";
        return { figures: null, missing: outcome.reason, failed };
      }),
    }));
    const summary = {
      name: source.meanName,
      coverage: `${n} of ${N}`,
      bars: barsOf(({ means }) => {
        if (means === null) return { figures: null, missing: "none" };
        return means.unchanged ? UNCHANGED : { figures: source.ofMeans(means) };
      }),
    };
    return { title: printable(title), groups: [...benchmarks, summary] };
  });
}

export function allBars<Figures>(sections: readonly Section<Group<Figures>>[]): Bar<Figures>[] {
  return sections.flatMap(({ groups }) => groups.flatMap(({ bars }) => bars));
}
