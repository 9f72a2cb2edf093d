/**
 * Arranges a study's cells into comparisons, from which every table, figure and finding is made.
 *
 * A comparison is a grid: a suite's benchmarks down, and across, the series that share one baseline.
 * Whatever baseline matching holds equal (input, machine, the axes that the baseline does
 * not set) tells comparisons apart; the rest (config, variant, the axes that it sets) tells series
 * apart. The layouts of a cell are folded into one outcome.
 */

import { CATEGORIES } from "../categories.ts";
import type { Category, CellKey, Results, StudyInfo } from "../format.ts";
import { at, groupBy } from "../support.ts";
import { listed, qualified, settingLabels, variantLabels } from "../wording.ts";
import { type Means, meansOf } from "./means.ts";
import {
  baselineKey,
  isMeasured,
  lacksOnlyBaseline,
  matchBaselines,
  type Outcome,
  overLayouts,
} from "./speedup.ts";
import {
  compareCircumstances,
  rank,
  seriesId,
  seriesKey,
  type Workload,
  workloadsOf,
} from "./workload.ts";

export interface Series {
  readonly label: string;
  /** What its label adds to the config's name. */
  readonly details: readonly string[];
  /** What its cells' keys have in common, with no benchmark and layout 0. */
  readonly key: CellKey;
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
  /** How many layouts each outcome covers. */
  readonly layouts: number;
}

/** A comparison before its exclusions are known. */
interface Grid {
  readonly circumstances: readonly string[];
  readonly series: readonly Omit<Series, "means">[];
  /** By benchmark, then by series. */
  readonly outcomes: readonly (readonly Outcome[])[];
}

export function comparisonsOf(results: Results): Comparison[] {
  return workloadsOf(results).flatMap((workload) => compare(results, workload));
}

export function compare(results: Results, workload: Workload): Comparison[] {
  const { study } = results;
  const outcomeAt = matchBaselines({ ...results, cells: workload.cells });
  const keys = groupBy(workload.cells, seriesId).map((cells) => seriesKey(at(cells, 0)));
  const grids = groupBy(keys, (key) => seriesId(baselineKey(key, study.baseline)))
    .map((members) => seriesOf(members, study))
    .sort((a, b) => compareCircumstances(study, at(a, 0).key, at(b, 0).key))
    .map((series): Grid => {
      const outcomes = workload.benchmarks.map((benchmark) =>
        series.map(({ key }) =>
          overLayouts(workload.layouts.map((layout) => outcomeAt({ ...key, benchmark, layout }))),
        ),
      );
      const { key } = at(series, 0);
      const circumstances = [...workload.circumstancesOf(key), ...splitPoint(key, study).matched];
      return { circumstances, series, outcomes };
    });
  return summarise(workload, grids);
}

/** One set of benchmarks counts in all the grids, so that their means can be compared too. */
function summarise({ suite, benchmarks, layouts }: Workload, grids: readonly Grid[]): Comparison[] {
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
    return { title, series, rows, n: counting.length, N: rows.length, layouts: layouts.length };
  });
}

/** A missing baseline is reported once, from its own column. */
function faultsOf(grid: Grid, row: number, circumstances: readonly string[]): string[] {
  return at(grid.outcomes, row).flatMap((outcome, column) => {
    if (isMeasured(outcome) || lacksOnlyBaseline(outcome)) return [];
    return [`${outcome.reason} under ${qualified(at(grid.series, column).label, circumstances)}`];
  });
}

function seriesOf(members: readonly CellKey[], study: StudyInfo): Grid["series"] {
  const ordered = members.toSorted(
    (a, b) =>
      rank(study.configs, a.config) - rank(study.configs, b.config) ||
      a.variant.length - b.variant.length ||
      compareCircumstances(study, a, b),
  );
  const baseline = baselineKey(at(ordered, 0), study.baseline);
  return groupBy([baseline, ...ordered], seriesId).map((keys) => {
    const key = at(keys, 0);
    const { compared } = splitPoint(key, study);
    const details = [...variantLabels(key.variant, study), ...compared];
    return { key, details, label: qualified(key.config, details) };
  });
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

/** Leaves out the columns of an ablation's variants, which have tables of their own. */
export function withoutVariants(comparison: Comparison): Comparison {
  const isWhole = (_: unknown, column: number) =>
    at(comparison.series, column).key.variant.length === 0;
  return {
    ...comparison,
    series: comparison.series.filter(isWhole),
    rows: comparison.rows.map((row) => ({ ...row, outcomes: row.outcomes.filter(isWhole) })),
  };
}

export function baselineOf(comparison: Comparison): Series {
  return at(comparison.series, 0);
}

/** "gzip (trap under I-CS)" for each benchmark that the means leave out. */
export function exclusionsOf({
  rows,
}: {
  readonly rows: readonly Omit<Row, "outcomes">[];
}): string[] {
  return rows
    .filter(({ excludedBy }) => excludedBy.length > 0)
    .map(({ benchmark, excludedBy }) => `${benchmark} (${listed(excludedBy, 3)})`);
}

export function measuresRegion({ outcomes }: Row): boolean {
  return outcomes.some(({ cell }) => cell?.scope === "region");
}

export function hasSeveralCores({ rows }: Comparison): boolean {
  return rows.some(({ outcomes }) => outcomes.some(({ cell }) => cell && cell.cores > 1));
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
