import { FAILURE_INK, FAINT_INK, GRID, INK } from "../figures/palette.ts";
import { FONT } from "../figures/typography.ts";
import { Markup } from "./html.ts";

export const STYLE = new Markup(`
:root {
  --ink: ${INK}; --faint: ${FAINT_INK}; --rule: ${GRID}; --failure: ${FAILURE_INK};
  color-scheme: only light;
}
* { box-sizing: border-box; }
body {
  max-width: 58rem; margin: 0 auto; padding: 2.5rem 1rem 4rem;
  font: 1rem/1.5 ${FONT}; color: var(--ink); background: #fff; overflow-wrap: anywhere;
}
h1 { margin: 0; font-size: 2rem; line-height: 1.2; }
h2 { margin: 2.5rem 0 0.75rem; padding-top: 1rem; border-top: 1px solid var(--rule); font-size: 1.3rem; }
h3 { margin: 1.5rem 0 0.25rem; font-size: 1rem; }
p, ul { max-width: 46rem; margin: 0.5rem 0; }
ul { padding-left: 1.25rem; }
a { color: #0060a0; }
code, pre { font-family: ui-monospace, Menlo, Consolas, "Liberation Mono", monospace; font-size: 0.85rem; }
pre { margin: 0.25rem 0 0.5rem; padding: 0.5rem 0.75rem; background: #f5f5f5; white-space: pre-wrap; }
pre.command { user-select: all; }
.aside, figcaption { color: var(--faint); font-size: 0.875rem; }
.verdict, .failure, .warnings { padding-left: 0.75rem; border-left: 3px solid #009e73; }
.verdict { margin-top: 1rem; font-weight: bold; }
.verdict.failed, .failure { border-color: var(--failure); }
.warnings { border-color: #e69f00; list-style: none; }
.failed { color: var(--failure); }
.faint { color: var(--faint); font-style: italic; }
.whole { white-space: nowrap; }
.headline { font-size: 1.125rem; }
figure { margin: 0; }
figcaption { max-width: 46rem; margin-top: 0.5rem; }
.chart, .scroller { overflow-x: auto; }
.chart svg { display: block; height: auto; }
table { border-collapse: collapse; font-size: 0.875rem; font-variant-numeric: tabular-nums; overflow-wrap: normal; border-block: 1.5px solid var(--ink); margin-top: 0.25rem; }
th, td { padding: 0.2rem 0.5rem; text-align: right; vertical-align: top; }
td { white-space: nowrap; }
thead th { vertical-align: bottom; border-bottom: 1px solid var(--ink); }
th.name { text-align: left; }
tbody th { font-weight: normal; }
tbody + tbody { border-top: 1px solid var(--rule); }
tbody tr:hover { background: #f5f5f5; }
tfoot { border-top: 1px solid var(--ink); font-weight: bold; white-space: nowrap; }
details { margin-top: 1.5rem; }
summary { cursor: pointer; font-weight: bold; }
dl { display: grid; grid-template-columns: fit-content(40%) 1fr; gap: 0.25rem 1rem; margin: 0.5rem 0; font-size: 0.875rem; }
dd { margin: 0; color: var(--faint); }
.swatch { display: inline-block; width: 0.75em; height: 0.75em; margin-right: 0.5em; print-color-adjust: exact; }
#vg-tooltip-element { font-family: inherit; font-size: 0.8rem; }
@media print { figure, table, .failure { break-inside: avoid; } .chart svg { max-width: 100%; } }
`);
