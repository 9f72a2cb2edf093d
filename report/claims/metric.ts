/** Reads a claim's metric from records. */
import type { PassedCell } from "../format.ts";
import { isObject, sum } from "../support.ts";
import type { Metric } from "./format.ts";

/** Over several cells, each of its two totals covers them all. */
export function metricOf(metric: Metric, cells: readonly PassedCell[]): number {
  const { minus, per } = metric;
  const above = minus
    ? sum(cells.map((cell) => Math.abs(totalOf(metric.sum, [cell]) - totalOf([minus], [cell]))))
    : totalOf(metric.sum, cells);
  return above / (per.length > 0 ? totalOf(per, cells) : 1);
}

export function pathsOf({ sum, minus, per }: Metric): string[] {
  return [...sum, ...(minus ? [minus] : []), ...per];
}

/** Why a cell that passed has no figure for the metric, if it has none. */
export function flawOf(metric: Metric | undefined, cell: PassedCell): string | undefined {
  if (cell.cycles === 0) return "no cycles";
  if (!metric) return undefined;
  const absent = pathsOf(metric).find((path) => numberAt(path, cell) === undefined);
  return absent === undefined ? undefined : `no ${absent}`;
}

function totalOf(paths: readonly string[], cells: readonly PassedCell[]): number {
  return sum(cells.flatMap((cell) => paths.map((path) => numberAt(path, cell) ?? 0)));
}

function numberAt(path: string, cell: PassedCell): number | undefined {
  const steps = path.split(".");
  const [group, pass = ""] = steps;
  // A pass that is off leaves no counters, and has counted nothing.
  if (group === "passes" && !Object.hasOwn(cell.passes, pass)) return 0;
  const value = steps.reduce<unknown>(
    (inner, step) => (isObject(inner) ? inner[step] : undefined),
    cell,
  );
  return typeof value === "number" ? value : undefined;
}
