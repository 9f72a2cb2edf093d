/** A table that a study asks for: one metric, by benchmark and series. */
import { flawOf, metricOf } from "../claims/metric.ts";
import { metricText, numberText } from "../claims/wording.ts";
import type { PassedCell } from "../format.ts";
import type { Comparison } from "../statistics/comparison.ts";
import { hasFailed, isMeasured, type Outcome } from "../statistics/speedup.ts";
import { at } from "../support.ts";
import { rounded } from "../wording.ts";
import { nameEntry, regionNote, traced } from "./comparison.ts";
import type { MetricTable } from "./format.ts";
import { benchmarkEntry, countEntry, type Entry, NO_VALUE, type Table } from "./table.ts";

export function metricTable(comparison: Comparison, request: MetricTable): Table {
  const { rows, series } = comparison;
  const { metric } = request;
  const figure = (cells: readonly PassedCell[]): Entry => {
    const value = metricOf(metric, cells);
    if (cells.length === 0 || !Number.isFinite(value)) return { text: NO_VALUE };
    return metric.per.length > 0
      ? { text: numberText(value), value: rounded(value) }
      : countEntry(value);
  };
  const usable = ({ cell }: Outcome): PassedCell[] =>
    cell?.status === "ok" && !flawOf(metric, cell) ? [cell] : [];
  const entry = (outcome: Outcome): Entry =>
    outcome.cell?.status === "ok" || isMeasured(outcome)
      ? figure(usable(outcome))
      : { text: outcome.reason, failed: hasFailed(outcome) };
  // Totals can be compared only if every column adds up the same benchmarks.
  const whole = rows.filter(({ outcomes }) => outcomes.every((one) => usable(one).length > 0));
  const ignoresRegion = [...metric.sum, ...metric.per].every(isOfWholeProgram);
  return {
    title: metricTitle(comparison, request),
    headings: ["benchmark", ...series.map(({ label }) => label)],
    nameColumns: 1,
    body: [
      rows.map((row) => [
        ignoresRegion ? benchmarkEntry(row.benchmark, false) : nameEntry(row),
        ...row.outcomes.map((outcome) => traced(entry(outcome), outcome)),
      ]),
    ],
    footer: [
      { text: `total, ${whole.length} of ${rows.length}` },
      ...series.map((_, column) =>
        figure(whole.flatMap(({ outcomes }) => usable(at(outcomes, column)))),
      ),
    ],
    notes: ignoresRegion ? [] : regionNote(comparison),
  };
}

export function metricTitle(comparison: Comparison, { metric, title }: MetricTable): string {
  const layout = comparison.layouts > 1 ? ", under the first layout" : "";
  return `${title ?? metricText(metric)} on ${comparison.title}${layout}`;
}

/** Whether a record's path is untouched by the bounds of a measured region. */
function isOfWholeProgram(path: string): boolean {
  return path.startsWith("passes.") || path === "codeBytes" || path === "programCycles";
}
