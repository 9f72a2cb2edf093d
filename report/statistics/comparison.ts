/**
 * Arranges a study's cells into comparisons, from which every table, figure and finding is made.
 *
 * A comparison is a grid: a suite's benchmarks down, and across, the series that share one baseline.
 * Whatever baseline matching holds equal (input, machine, layout, the axes that the baseline does
 * not set) tells comparisons apart; the rest (config, variant, the axes that it sets) tells series
 * apart.
 */
import {
  CATEGORIES,
  type Category,
  type CellKey,
  type CellRecord,
  type Results,
  type StudyInfo,
} from "../format.ts";
import { cellId, compareKeys, compareSettings } from "../key.ts";
import { at, distinct, groupBy } from "../support.ts";
import { listed, qualified, settingLabels } from "../wording.ts";
import { type Means, meansOf } from "./means.ts";
import {
  baselineKey,
  isMeasured,
  lacksOnlyBaseline,
  matchBaselines,
  type Outcome,
} from "./speedup.ts";

export interface Series {
  readonly label: string;
  /** What its cells' keys have in common. */
  readonly key: Omit<CellKey, "benchmark">;
  /** Over the benchmarks that count; null where none does. */
  readonly means: Means | null;
}

export interface Row {
  readonly benchmark: string;
  /** One for each series. */
  readonly outcomes: readonly Outcome[];
  /** Why the benchmark is left out of the means. It counts where this is empty. */
  readonly excludedBy: readonly string[];
}

export interface Comparison {
  /** The suite's name, with what sets this comparison apart from the study's others. */
  readonly title: string;
  /** The baseline, then the others in the study's order. */
  readonly series: readonly Series[];
  readonly rows: readonly Row[];
  /** How many benchmarks count towards the means, of how many. */
  readonly n: number;
  readonly N: number;
}

/** A comparison before its exclusions are known. */
interface Grid {
  readonly circumstances: readonly string[];
  readonly series: readonly Omit<Series, "means">[];
  /** By benchmark, then by series. */
  readonly outcomes: readonly (readonly Outcome[])[];
}

export function comparisonsOf(results: Results): Comparison[] {
  const { study } = results;
  const outcomeAt = matchBaselines(results);
  const circumstancesOf = describeCircumstances(results);
  const cells = results.cells.toSorted(
    (a, b) =>
      rank(study.suites, a.suite) - rank(study.suites, b.suite) ||
      compareKeys(
        anyBenchmark(baselineKey(a, study.baseline)),
        anyBenchmark(baselineKey(b, study.baseline)),
      ),
  );

  return groupBy(cells, ({ suite, input }) => JSON.stringify([suite, input])).flatMap(
    (workload) => {
      const benchmarks = distinct(workload.map(({ benchmark }) => benchmark)).sort(compareSettings);
      const sharing = groupBy(workload, (cell) => seriesId(baselineKey(cell, study.baseline)));
      const grids = sharing.map((members): Grid => {
        const series = seriesOf(members, study);
        const outcomes = benchmarks.map((benchmark) =>
          series.map(({ key }) => outcomeAt({ ...key, benchmark })),
        );
        return { circumstances: circumstancesOf(at(members, 0)), series, outcomes };
      });
      return summarise(at(workload, 0).suite, benchmarks, grids);
    },
  );
}

/** One set of benchmarks counts in all the grids, so that their means can be compared too. */
function summarise(
  suite: string,
  benchmarks: readonly string[],
  grids: readonly Grid[],
): Comparison[] {
  const exclusions = benchmarks.map((_, row) =>
    grids.flatMap((grid) => faultsOf(grid, row, grids.length > 1 ? grid.circumstances : [])),
  );
  return grids.map((grid) => {
    const rows = benchmarks.map((benchmark, row) => ({
      benchmark,
      outcomes: at(grid.outcomes, row),
      excludedBy: at(exclusions, row),
    }));
    const counting = rows.filter(({ excludedBy }) => excludedBy.length === 0);
    const series = grid.series.map((one, column) => ({
      ...one,
      means: meansOf(counting.map(({ outcomes }) => at(outcomes, column)).filter(isMeasured)),
    }));
    const title = qualified(suite, grid.circumstances);
    return { title, series, rows, n: counting.length, N: rows.length };
  });
}

/** A missing baseline is reported once, from its own column. */
function faultsOf(grid: Grid, row: number, circumstances: readonly string[]): string[] {
  return at(grid.outcomes, row).flatMap((outcome, column) => {
    if (isMeasured(outcome) || lacksOnlyBaseline(outcome)) return [];
    return [`${outcome.reason} under ${qualified(at(grid.series, column).label, circumstances)}`];
  });
}

function seriesOf(members: readonly CellRecord[], study: StudyInfo): Grid["series"] {
  const ordered = members
    .map(anyBenchmark)
    .sort(
      (a, b) => rank(study.configs, a.config) - rank(study.configs, b.config) || compareKeys(a, b),
    );
  const baseline = baselineKey(at(ordered, 0), study.baseline);
  return groupBy([baseline, ...ordered], seriesId).map((keys) => {
    const key = at(keys, 0);
    const factors = key.variant.toSorted().map((factor) => `no ${factor}`);
    const { compared } = splitPoint(key, study);
    return { key, label: qualified(key.config, [...factors, ...compared]) };
  });
}

/** Names the input, machine and layout only in a study that has several. */
function describeCircumstances({ study, cells }: Results): (key: CellKey) => string[] {
  const varying = (["input", "machine", "layout"] as const).filter(
    (field) => distinct(cells.map((cell) => cell[field])).length > 1,
  );
  return (key) => [
    ...varying.map((field) => `${field} ${key[field]}`),
    ...splitPoint(key, study).matched,
  ];
}

function splitPoint({ point }: CellKey, { baseline }: StudyInfo) {
  const labels = (setByBaseline: boolean) =>
    settingLabels(
      Object.fromEntries(
        Object.entries(point).filter(
          ([axis]) => Object.hasOwn(baseline.set, axis) === setByBaseline,
        ),
      ),
    );
  return { compared: labels(true), matched: labels(false) };
}

function anyBenchmark({ suite, input, config, variant, machine, point, layout }: CellKey): CellKey {
  return { suite, benchmark: "", input, config, variant, machine, point, layout };
}

function seriesId(key: CellKey): string {
  return cellId(anyBenchmark(key));
}

/** A name's place in the study's list; one that is not listed comes last. */
function rank(list: readonly { name: string }[], name: string): number {
  const index = list.findIndex((item) => item.name === name);
  return index < 0 ? list.length : index;
}

export function baselineOf(comparison: Comparison): Series {
  return at(comparison.series, 0);
}

/** "gzip (trap under I-CS)" for each benchmark that the means leave out. */
export function exclusionsOf({ rows }: Comparison): string[] {
  return rows
    .filter(({ excludedBy }) => excludedBy.length > 0)
    .map(({ benchmark, excludedBy }) => `${benchmark} (${listed(excludedBy)})`);
}

export function measuresRegion({ outcomes }: Row): boolean {
  return outcomes.some(({ cell }) => cell?.scope === "region");
}

/** The categories worth showing: `unstalled`, and any other that holds a cycle somewhere. */
export function usedCategories(comparisons: readonly Comparison[]): Category[] {
  const outcomes = comparisons.flatMap(({ rows }) => rows.flatMap((row) => row.outcomes));
  return CATEGORIES.filter(
    (category) =>
      category === "unstalled" ||
      outcomes.some(({ cell }) => (cell?.accounting?.[category] ?? 0) > 0),
  );
}
