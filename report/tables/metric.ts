/** A table that a study asks for: one metric or several, by benchmark and series. */
import type { Metric } from "../claims/format.ts";
import { flawOf, metricOf, pathsOf } from "../claims/metric.ts";
import { metricText, numberText } from "../claims/wording.ts";
import type { PassedCell } from "../format.ts";
import type { Comparison, Row } from "../statistics/comparison.ts";
import { hasFailed, isMeasured } from "../statistics/speedup.ts";
import { at } from "../support.ts";
import { listed, rounded } from "../wording.ts";
import { nameEntry, regionNote, traced } from "./comparison.ts";
import type { MetricTable } from "./format.ts";
import { benchmarkEntry, countEntry, type Entry, NO_VALUE, type Table } from "./table.ts";

interface Column {
  readonly heading: string;
  readonly metric: Metric;
  /** Its place among the comparison's series. */
  readonly series: number;
}

export function metricTable(comparison: Comparison, request: MetricTable): Table {
  const { rows } = comparison;
  const columns = columnsOf(comparison, request);
  const usable = ({ outcomes }: Row, { metric, series }: Column): PassedCell[] => {
    const { cell } = at(outcomes, series);
    return cell?.status === "ok" && !flawOf(metric, cell) ? [cell] : [];
  };
  const entry = (row: Row, column: Column): Entry => {
    const outcome = at(row.outcomes, column.series);
    const shown =
      outcome.cell?.status === "ok" || isMeasured(outcome)
        ? figure(column.metric, usable(row, column))
        : { text: outcome.reason, failed: hasFailed(outcome) };
    return traced(shown, outcome);
  };
  // Totals can be compared only if every column adds up the same benchmarks.
  const whole = rows.filter((row) => columns.every((column) => usable(row, column).length > 0));
  const ignoresRegion = columns.flatMap(({ metric }) => pathsOf(metric)).every(isOfWholeProgram);
  return {
    title: metricTitle(comparison, request),
    headings: ["benchmark", ...columns.map(({ heading }) => heading)],
    nameColumns: 1,
    body: [
      rows.map((row) => [
        ignoresRegion ? benchmarkEntry(row.benchmark, false) : nameEntry(row),
        ...columns.map((column) => entry(row, column)),
      ]),
    ],
    footer: [
      { text: `total, ${whole.length} of ${rows.length}` },
      ...columns.map((column) =>
        figure(
          column.metric,
          whole.flatMap((row) => usable(row, column)),
        ),
      ),
    ],
    notes: ignoresRegion ? [] : regionNote(comparison),
  };
}

/** The comparisons that have a config which the table asks for. */
export function tabulated(comparisons: readonly Comparison[], request: MetricTable): Comparison[] {
  return comparisons.filter((comparison) => columnsOf(comparison, request).length > 0);
}

function columnsOf({ series }: Comparison, { metric, columns, configs }: MetricTable): Column[] {
  return series.flatMap(({ label, key }, index) => {
    if (configs && !configs.includes(key.config)) return [];
    const named = columns?.map(({ name, metric }) => ({ heading: `${label}: ${name}`, metric }));
    return (named ?? [{ heading: label, metric }]).map((column) => ({ ...column, series: index }));
  });
}

function figure(metric: Metric, cells: readonly PassedCell[]): Entry {
  const value = metricOf(metric, cells);
  if (cells.length === 0 || !Number.isFinite(value)) return { text: NO_VALUE };
  return metric.per.length > 0
    ? { text: numberText(value), value: rounded(value) }
    : countEntry(value);
}

export function metricTitle(comparison: Comparison, request: MetricTable): string {
  const { columns = [request], title = listed(columns.map(({ metric }) => metricText(metric))) } =
    request;
  const layout = comparison.layouts > 1 ? ", under the first layout" : "";
  return `${title} on ${comparison.title}${layout}`;
}

/** Whether a record's path is untouched by the bounds of a measured region. */
function isOfWholeProgram(path: string): boolean {
  return path.startsWith("passes.") || path === "codeBytes" || path === "programCycles";
}
