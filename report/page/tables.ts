/** The report's tables. Those that a large study would bury the page under are left to the CSV files. */
import type { Category } from "../format.ts";
import type { Analysis } from "../statistics/analysis.ts";
import type { Comparison } from "../statistics/comparison.ts";
import { sum } from "../support.ts";
import { effectTable, interactionTables } from "../tables/ablation.ts";
import { accountingTable, instructionTable, speedupTable } from "../tables/comparison.ts";

import { type Entry, narrowed, type Table } from "../tables/table.ts";
import { counted } from "../wording.ts";
import { html, type Markup, prose } from "./html.ts";

export const MAX_ABLATIONS = 24;

const MAX_CELLS = 2000;
/** In characters: about what the page's width holds. */
const WIDTH = 136;

export function tablesSection(analysis: Analysis, categories: readonly Category[]): Markup {
  return html`<h2>Tables</h2>
${configTables(analysis)}${ablationTables(analysis)}${cellTables(analysis.comparisons, categories)}`;
}

function configTables({ configs, sweeps }: Analysis): Markup {
  const byBenchmark = () => configs.map(speedupTable).map(fitted);
  if (sweeps.length === 0) return html`${byBenchmark()}`;
  return html`${cellCount(configs) <= MAX_CELLS && html`<details><summary>Speedup by benchmark</summary>${byBenchmark()}</details>`}`;
}

function ablationTables({ ablations }: Analysis): Markup {
  const shown = ablations.slice(0, MAX_ABLATIONS);
  const unshown = ablations.length - shown.length;
  const tables = shown.flatMap((ablation) => [
    effectTable(ablation),
    ...interactionTables(ablation, false),
  ]);
  const interactions = shown.flatMap((ablation) => interactionTables(ablation, true));
  return html`${tables.map(fitted)}
${unshown > 0 && html`<p class="aside">See <code>ablation.csv</code> for ${counted(unshown, "more ablation")}.</p>`}
${interactions.length > 0 && html`<details><summary>Interactions by benchmark</summary>${interactions.map(fitted)}</details>`}`;
}

function cellTables(comparisons: readonly Comparison[], categories: readonly Category[]): Markup {
  if (cellCount(comparisons) > MAX_CELLS) {
    return html`<p class="aside">The study is too large for tables of every cell: see <code>results.csv</code>.</p>`;
  }
  return html`<details><summary>Cycles by category</summary>
<p class="aside">Each category as a share of the row's own cycles.</p>
${comparisons.map((comparison) => table(accountingTable(comparison, categories)))}</details>
<details><summary>Instructions and code size</summary>
<p class="aside">An issued slot holds a nop, a squashed operation (not a branch, and its guard is
false) or a useful one. Squashed operations and nops are given as shares of all issued slots.</p>
${comparisons.map(instructionTable).map(table)}</details>`;
}

function cellCount(comparisons: readonly Comparison[]): number {
  return sum(comparisons.map(({ series, rows }) => series.length * rows.length));
}

export function fitted(wide: Table): Markup[] {
  return narrowed(wide, WIDTH).map(table);
}

function table({ title, headings, nameColumns, body, footer, notes }: Table): Markup {
  const heading = (text: string, column: number) =>
    html`<th scope="col"${column < nameColumns && html` class="name"`}>${prose(text)}</th>`;
  const entry = ({ text, failed = false, faint = false }: Entry, column: number) =>
    column < nameColumns
      ? html`<th scope="row" class="name">${prose(text)}</th>`
      : html`<td${failed && html` class="failed"`}${faint && html` class="faint"`}>${text}</td>`;
  const row = (entries: readonly Entry[]) => html`<tr>${entries.map(entry)}</tr>\n`;
  return html`<h3>${title}</h3>
<div class="scroller"><table aria-label="${title}">
<thead><tr>${headings.map(heading)}</tr></thead>
${body.map((rows) => html`<tbody>${rows.map(row)}</tbody>`)}
${footer !== undefined && html`<tfoot>${row(footer)}</tfoot>`}
</table></div>
${notes.map((note) => html`<p class="aside">${note}</p>`)}
`;
}
