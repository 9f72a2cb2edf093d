/** A sweep on one suite and input: the geomean of each config at each point. */
import type { CellKey, Results } from "../format.ts";
import { cellId } from "../key.ts";
import { at, distinct, groupBy } from "../support.ts";
import {
  baselineOf,
  type Comparison,
  exclusionsOf,
  measuresRegion,
  type Series,
} from "./comparison.ts";
import { untouchedBy } from "./same-code.ts";
import { compareCircumstances, rank, type Workload } from "./workload.ts";

export interface SweepPoint {
  /** Its value on each of the sweep's `axes`. */
  readonly values: readonly string[];
  readonly baseline: Series;
  /** One for each of the sweep's `configs`; undefined where that was not run here. */
  readonly series: readonly (Series | undefined)[];
}

export interface Sweep {
  readonly title: string;
  /** The baseline's label, which is the same at every point. */
  readonly baseline: string;
  /** With "machine" first, if there are several. */
  readonly axes: readonly string[];
  /** Those that are compared with the baseline somewhere. */
  readonly configs: readonly string[];
  readonly points: readonly SweepPoint[];
  /** The axes that left some benchmarks' code as it was. */
  readonly inert: readonly { readonly axis: string; readonly benchmarks: readonly string[] }[];
  readonly exclusions: readonly string[];
  readonly regions: readonly string[];
  readonly n: number;
  readonly N: number;
  readonly layouts: number;
}

export function sweepOf(
  results: Results,
  workload: Workload,
  comparisons: readonly Comparison[],
): Sweep {
  const { study } = results;
  const axes = (study.sweep ?? []).map(({ name }) => name);
  const hasMachines = distinct(workload.cells.map(({ machine }) => machine)).length > 1;
  const valuesOf = ({ machine, point }: CellKey) => [
    ...(hasMachines ? [machine] : []),
    ...axes.map((axis) => String(point[axis] ?? "")),
  ];
  const configs = distinct(
    comparisons.flatMap(({ series }) => series.slice(1).map(({ key }) => key.config)),
  ).sort((a, b) => rank(study.configs, a) - rank(study.configs, b));
  const placed = comparisons.flatMap(({ series }) =>
    series
      .filter(
        ({ key }, column) => column > 0 || series.length === 1 || configs.includes(key.config),
      )
      .map((one) => ({ one, baseline: at(series, 0) })),
  );
  const points = groupBy(placed, ({ one }) => cellId({ ...one.key, config: "" }))
    // A baseline that sets a knob outside the sweep lies on none of its points.
    .filter(
      (group) =>
        group.some(({ one, baseline }) => one !== baseline) || isSwept(at(group, 0).one.key),
    )
    .sort((a, b) => compareCircumstances(study, at(a, 0).one.key, at(b, 0).one.key))
    .map((group) => ({
      values: valuesOf(at(group, 0).one.key),
      baseline: at(group, 0).baseline,
      series: configs.map((config) => group.find(({ one }) => one.key.config === config)?.one),
    }));
  function isSwept({ point }: CellKey): boolean {
    return configs.length === 0 || Object.keys(point).every((axis) => axes.includes(axis));
  }
  const first = at(comparisons, 0);
  return {
    title: workload.title,
    baseline: baselineOf(first).label,
    axes: [...(hasMachines ? ["machine"] : []), ...axes],
    configs,
    points,
    inert: axes
      .map((axis) => ({
        axis,
        benchmarks: untouchedBy(axis, { ...results, cells: workload.cells }),
      }))
      .filter(({ benchmarks }) => benchmarks.length > 0),
    exclusions: exclusionsOf(first),
    regions: first.rows.filter(measuresRegion).map(({ benchmark }) => benchmark),
    n: first.n,
    N: first.N,
    layouts: first.layouts,
  };
}

/**
 * A sweep of one config that is its own baseline at every point would have no ratio to show, so
 * its tables take the first point as the baseline.
 */
export function withShownBaseline(results: Results): Results {
  const { study, cells } = results;
  const { config, set } = study.baseline;
  const isAlone = cells.every((cell) => cell.config === config && cell.variant.length === 0);
  if (!study.sweep?.length || cells.length === 0 || !isAlone || Object.keys(set).length > 0)
    return results;
  const first = cells.reduce((a, b) => (compareCircumstances(study, a, b) <= 0 ? a : b));
  return { ...results, study: { ...study, baseline: { config, set: first.point } } };
}
