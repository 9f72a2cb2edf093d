/** `report.html`: the findings in words, then failures, charts and tables, in one offline file. */
import { CATEGORY_INFO } from "../categories.ts";
import { type Figure, figuresOf, PAGE_WIDTH } from "../figures/figures.ts";
import { findingsOf } from "../findings.ts";
import type { Category, FailedCell, Results, StudyInfo } from "../format.ts";
import { compareSettings } from "../key.ts";
import {
  type Comparison,
  comparisonsOf,
  measuresRegion,
  usedCategories,
} from "../statistics/comparison.ts";
import { distinct } from "../support.ts";
import {
  accountingTable,
  type Entry,
  instructionTable,
  speedupTable,
  type Table,
} from "../tables/tables.ts";
import { failuresOf, verdictOf, warningsOf } from "../verdict.ts";
import { listed } from "../wording.ts";
import { html, jsonScript, type Markup, prose } from "./html.ts";
import { pageScripts } from "./scripts.ts";
import { STYLE } from "./style.ts";

const PHONE_WIDTH = 340;

/** Lets the page load nothing at all. Vega needs `eval` for its expressions. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:";

export async function reportPage(results: Results): Promise<string> {
  const { study } = results;
  const comparisons = comparisonsOf(results);
  const categories = usedCategories(comparisons);
  const failures = failuresOf(results);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${study.name}: epicbench report</title>
<style>${STYLE}</style>
</head>
<body>
${header(results, failures.length > 0)}
<main>
${comparisons.length > 0 && findingsSection(results, comparisons)}
${failures.length > 0 && html`<h2 id="failures">Failures</h2>\n${failures.map(failure)}`}
${figuresOf(comparisons).map(figureSection)}
${comparisons.length > 0 && tablesSection(comparisons, categories)}
${glossary(study, categories)}
</main>
${await pageScripts()}</body>
</html>
`.source;
}

function header(results: Results, anyFailed: boolean): Markup {
  const { study, cells } = results;
  const named = (field: "machine" | "input") => {
    const names = distinct(cells.map((cell) => cell[field])).sort(compareSettings);
    return `${field}${names.length > 1 ? "s" : ""} ${listed(names)}`;
  };
  const verdict = anyFailed
    ? html`<p class="verdict failed">${verdictOf(results)} <a href="#failures">See why</a></p>`
    : html`<p class="verdict">${verdictOf(results)}</p>`;
  return html`<header>
<h1>${study.name}</h1>
${study.description !== "" && html`<p>${study.description}</p>`}
${cells.length > 0 && html`<p class="aside">Simulated by epicbench: ${named("machine")}, ${named("input")}.</p>`}
${verdict}
</header>`;
}

function findingsSection(results: Results, comparisons: readonly Comparison[]): Markup {
  const findings = comparisons.map((comparison) => {
    const { headline, details } = findingsOf(comparison);
    return html`<h3>${comparison.title}</h3>
<p class="headline">${prose(headline)}</p>
${details.length > 0 && html`<ul>${details.map((detail) => html`<li>${prose(detail)}</li>`)}</ul>`}
${regionScope(comparison)}
`;
  });
  const warnings = warningsOf(results).map((warning) => html`<li>${warning}</li>`);
  return html`<h2>Findings</h2>
${findings}${warnings.length > 0 && html`<h3>Warnings</h3><ul class="warnings">${warnings}</ul>`}`;
}

function regionScope({ rows }: Comparison): Markup | false {
  const names = rows.filter(measuresRegion).map(({ benchmark }) => benchmark);
  if (names.length === 0) return false;
  const subject =
    names.length === rows.length ? "These figures" : `The figures for ${listed(names)}`;
  return html`<p class="aside">${subject} cover only the region between <code>#pragma scop</code> and
<code>#pragma endscop</code>, each time it is entered, with the caches as the earlier code left them.
The rest, such as setting up data and printing results, is run and checked but not counted, so a
speedup is the region's, not the whole program's.</p>`;
}

function failure({ id, status, error, repeat }: FailedCell): Markup {
  return html`<section class="failure">
<h3>${id}: <span class="failed whole">${status}</span></h3>
<pre>${error}</pre>
<p class="aside">To repeat it:</p>
<pre class="command">${repeat}</pre>
</section>
`;
}

function figureSection({ id, title, caption, spec }: Figure): Markup {
  const layouts = [PAGE_WIDTH, PHONE_WIDTH].map((width) => ({ width, spec: spec(width) }));
  return html`<h2>${title}</h2>
<figure id="${id}">
<div class="chart">${jsonScript(layouts)}<noscript><p>Drawing this chart needs JavaScript.</p></noscript></div>
<figcaption>${prose(caption)} For a paper: <code>figures/${id}.svg</code>.</figcaption>
</figure>
`;
}

function tablesSection(
  comparisons: readonly Comparison[],
  categories: readonly Category[],
): Markup {
  return html`<h2>Tables</h2>
${comparisons.map(speedupTable).map(table)}
<details><summary>Cycles by category</summary>
<p class="aside">Each category as a share of the row's own cycles.</p>
${comparisons.map((comparison) => table(accountingTable(comparison, categories)))}</details>
<details><summary>Instructions and code size</summary>
<p class="aside">An issued slot holds a nop, a squashed operation (not a branch, and its guard is
false) or a useful one. Squashed operations and nops are given as shares of all issued slots.</p>
${comparisons.map(instructionTable).map(table)}</details>`;
}

function table({ title, headings, nameColumns, body, footer, notes }: Table): Markup {
  const heading = (text: string, column: number) =>
    html`<th scope="col"${column < nameColumns && html` class="name"`}>${prose(text)}</th>`;
  const entry = ({ text, failed = false }: Entry, column: number) =>
    column < nameColumns
      ? html`<th scope="row" class="name">${prose(text)}</th>`
      : html`<td${failed && html` class="failed"`}>${text}</td>`;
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

function glossary(study: StudyInfo, categories: readonly Category[]): Markup {
  const terms = (title: string, items: StudyInfo["configs"]) => {
    const described = items.filter(({ description }) => description !== "");
    const entries = described.map(
      (item) => html`<dt>${item.name}</dt><dd>${item.description}</dd>`,
    );
    return entries.length > 0 && html`<h3>${title}</h3>\n<dl>${entries}</dl>`;
  };
  const meanings = categories.map((category) => {
    const { label, meaning, colour } = CATEGORY_INFO[category];
    return html`<dt><span class="swatch" style="background: ${colour}"></span>${label}</dt><dd>${meaning}</dd>`;
  });
  return html`<h2>Terms</h2>
${terms("Configs", study.configs)}
${terms("Suites", study.suites)}
<h3>What a cycle can be spent on</h3>
<dl>${meanings}</dl>`;
}
