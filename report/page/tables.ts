/** The report's tables. Those that a large study would bury the page under wait for a filter. */
import type { Analysis } from "../statistics/analysis.ts";
import { type Comparison, usedCategories } from "../statistics/comparison.ts";
import { sum } from "../support.ts";
import { effectTable, interactionTables } from "../tables/ablation.ts";
import { accountingTable, instructionTable, speedupTable } from "../tables/comparison.ts";
import { metricTable, tabulated } from "../tables/metric.ts";
import { counted } from "../wording.ts";
import { inputLine, snippetsIn } from "./files.ts";
import { folded, html, type Markup } from "./html.ts";
import { tableMarkup } from "./table.ts";
import type { View } from "./view.ts";

export const MAX_ABLATIONS = 24;

const MAX_CELLS = 2000;

export function tablesSection(analysis: Analysis, paths: readonly string[], view?: View): Markup {
  if (analysis.comparisons.length === 0) return html``;
  const files = snippetsIn("tables", paths).map((name) => inputLine(`tables/${name}`, paths));
  return html`<h2>Tables</h2>
${view !== undefined && html`<p class="aside hint">Choose a heading to sort, or an underlined figure to see what lies behind it.</p>`}
${metricTablesOf(analysis, view)}${configTables(analysis, view)}${ablationTables(analysis, view)}${cellTables(analysis.comparisons, view)}
${files.length > 0 && folded("Tables and macros for a paper", files)}`;
}

function metricTablesOf({ comparisons, metricTables }: Analysis, view: View | undefined): Markup {
  if (cellCount(comparisons) > MAX_CELLS) return html``;
  return html`${metricTables.map((request) =>
    tabulated(comparisons, request).map((one) =>
      tableMarkup(metricTable(one, request), `metric-${request.id}`, view),
    ),
  )}`;
}

function configTables({ configs, sweeps }: Analysis, view: View | undefined): Markup {
  const tables = () => configs.map((one) => tableMarkup(speedupTable(one), "speedup", view));
  if (sweeps.length === 0) return html`${tables()}`;
  return html`${cellCount(configs) <= MAX_CELLS && folded("Speedup by benchmark", html`${tables()}`)}`;
}

function ablationTables({ ablations }: Analysis, view: View | undefined): Markup {
  const shown = ablations.slice(0, MAX_ABLATIONS);
  const unshown = ablations.length - shown.length;
  const tables = shown.map((ablation) => [
    tableMarkup(effectTable(ablation), "effects", view),
    interactionTables(ablation, false).map((table) => tableMarkup(table, "interactions", view)),
  ]);
  const interactions = shown
    .flatMap((ablation) => interactionTables(ablation, true))
    .map((table) => tableMarkup(table, "interactions", view));
  return html`${tables}
${unshown > 0 && html`<p class="aside">See <code>ablation.csv</code> for ${counted(unshown, "more ablation")}.</p>`}
${interactions.length > 0 && folded("Interactions by benchmark", html`${interactions}`)}`;
}

function cellTables(comparisons: readonly Comparison[], view: View | undefined): Markup {
  if (cellCount(comparisons) > MAX_CELLS) {
    return html`<p class="aside">The study is too large for tables of every cell: filter it, or see <code>results.csv</code>.</p>`;
  }
  const categories = usedCategories(comparisons);
  const cycles = html`<p class="aside">Each category as a share of the row's own cycles.</p>
${comparisons.map((one) => tableMarkup(accountingTable(one, categories), "accounting", view))}`;
  const instructions = html`<p class="aside">An issued slot holds a nop, a squashed operation (not a branch, and its guard is
false) or a useful one. Squashed operations and nops are given as shares of all issued slots.</p>
${comparisons.map((one) => tableMarkup(instructionTable(one), "instructions", view))}`;
  return html`${folded("Cycles by category", cycles)}${folded("Instructions and code size", instructions)}`;
}

function cellCount(comparisons: readonly Comparison[]): number {
  return sum(comparisons.map(({ series, rows }) => series.length * rows.length));
}
