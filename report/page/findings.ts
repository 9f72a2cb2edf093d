/** The report's findings and warnings. A sweep or an ablation has its main table among them. */
import { ablationFindings } from "../findings/ablation.ts";
import { comparisonFindings } from "../findings/comparison.ts";
import type { Findings } from "../findings/findings.ts";
import { sweepFindings } from "../findings/sweep.ts";
import type { Results } from "../format.ts";
import type { Analysis } from "../statistics/analysis.ts";
import { measuresRegion } from "../statistics/comparison.ts";
import { factorTable } from "../tables/ablation.ts";
import { sweepTable } from "../tables/sweep.ts";
import { shortened } from "../tables/table.ts";
import { warningsOf } from "../verdict.ts";
import { listed } from "../wording.ts";
import { html, type Markup, prose } from "./html.ts";
import { fitted, MAX_ABLATIONS } from "./tables.ts";

const MAX_POINTS = 100;

export function findingsSection(
  results: Results,
  { configs, sweeps, ablations }: Analysis,
): Markup {
  const ofComparisons = (sweeps.length > 0 ? [] : configs).map((comparison) => {
    const regions = comparison.rows.filter(measuresRegion).map(({ benchmark }) => benchmark);
    return finding(comparison, comparisonFindings(comparison), regions);
  });
  const ofSweeps = sweeps.map((sweep) => [
    finding(sweep, sweepFindings(sweep), sweep.regions),
    fitted(shortened(sweepTable(sweep), MAX_POINTS, "summary.csv")),
  ]);
  const ofAblations = ablations.slice(0, MAX_ABLATIONS).map((ablation) => {
    const regions = ablation.rows.filter(({ region }) => region).map(({ benchmark }) => benchmark);
    const title = `${ablation.title}: ${ablation.mode} ablation`;
    return [
      finding({ ...ablation, title }, ablationFindings(ablation), regions),
      fitted(factorTable(ablation)),
    ];
  });
  const warnings = warningsOf(results).map((warning) => html`<li>${warning}</li>`);
  return html`<h2>Findings</h2>
${ofComparisons}${ofSweeps}${ofAblations}${warnings.length > 0 && html`<h3>Warnings</h3><ul class="warnings">${warnings}</ul>`}`;
}

function finding(
  { title, N }: { title: string; N: number },
  { headline, details }: Findings,
  regions: readonly string[],
): Markup {
  return html`<h3>${title}</h3>
<p class="headline">${prose(headline)}</p>
${details.length > 0 && html`<ul>${details.map((detail) => html`<li>${prose(detail)}</li>`)}</ul>`}
${regions.length > 0 && regionScope(regions.length === N ? "These figures" : `The figures for ${listed(regions)}`)}
`;
}

function regionScope(subject: string): Markup {
  return html`<p class="aside">${subject} cover only the region between <code>#pragma scop</code> and
<code>#pragma endscop</code>, each time it is entered, with the caches as the earlier code left them.
The rest, such as setting up data and printing results, is run and checked but not counted, so a
speedup is the region's, not the whole program's.</p>`;
}
