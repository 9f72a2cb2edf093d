/** The drill-down: one cell beside its baseline, from the total down to source lines. */
import { cellNamer, mainCategories } from "../../findings/cell.ts";
import { times } from "../../findings/findings.ts";
import type { CellRecord, PassedCell, Results } from "../../format.ts";
import { cellId } from "../../key.ts";
import { totalCycles } from "../../statistics/differences.ts";
import {
  baselineKey,
  isMeasured,
  layoutsOf,
  outcomeOf,
  overLayouts,
} from "../../statistics/speedup.ts";
import { largest } from "../../support.ts";
import { estimateEntry, intervalNote } from "../../tables/table.ts";
import { counted, grouped, listed } from "../../wording.ts";
import { stack } from "../bars.ts";
import { failure } from "../failures.ts";
import { html, type Markup, prose } from "../html.ts";
import type { View } from "../view.ts";
import { linesSection } from "./lines.ts";
import { remarksSection } from "./remarks.ts";
import { type Subject, sidesOf } from "./subject.ts";
import { categoryTable, counterTables, functionTables, passTables } from "./tables.ts";
import { timelineSection } from "./timeline.ts";

/** `results` has every cell, whatever the filters, and the view's baseline. */
export function cellPanel(results: Results, cell: CellRecord, view: View): Markup {
  const { study } = results;
  const cells = results.cells.filter(
    ({ suite, benchmark, input }) =>
      suite === cell.suite && benchmark === cell.benchmark && input === cell.input,
  );
  const baselineId = cellId(baselineKey(cell, study.baseline));
  const beside =
    cells.find(({ id }) => id === view.against) ?? cells.find(({ id }) => id === baselineId);
  const other = beside === cell ? undefined : beside;
  const nameOf = cellNamer(study, cells);
  const options = (chosen: CellRecord, label: (one: CellRecord) => string) =>
    cells.map(
      (one) =>
        html`<option value="${encodeURIComponent(one.id)}"${one === chosen && html` selected`}>${label(one)}</option>`,
    );
  return html`<header>
<h2 id="cell-title" tabindex="-1" autofocus>${cell.benchmark} <span class="aside">${cell.suite}, input ${cell.input}</span></h2>
<button type="button" name="close">Close</button>
<div class="pair"><label>Show <select name="cell">${options(cell, nameOf)}</select></label>
<label>beside <select name="against">${options(other ?? cell, (one) => (one === cell ? "nothing" : nameOf(one)))}</select></label></div>
</header>
<div class="content">
${cell.status === "ok" ? measurements({ ...results, cells }, cell, other, view) : failure(cell)}
</div>`;
}

function measurements(
  results: Results,
  cell: PassedCell,
  other: CellRecord | undefined,
  view: View,
): Markup {
  const nameOf = cellNamer(results.study, other ? [cell, other] : [cell]);
  const outcome = outcomeOf(results.study, cell, other);
  const own = { label: nameOf(cell), record: cell };
  const base = isMeasured(outcome)
    ? { label: nameOf(outcome.baseline), record: outcome.baseline }
    : undefined;
  const subject = { own, base };
  const asides = [
    ...(other && !isMeasured(outcome)
      ? [
          `It cannot be compared with ${nameOf(other)}: ${other.status === "ok" ? outcome.reason : other.status}.`,
        ]
      : []),
    ...(isMeasured(outcome) && outcome.unchanged
      ? ["No code changed: both ran the very same program."]
      : []),
    ...acrossLayouts(results, subject),
    ...caveats(subject),
  ];
  return html`<p class="headline">${prose(headline(subject))}</p>
${asides.map((aside) => html`<p class="aside">${aside}</p>`)}
${cell.warnings.length > 0 && html`<ul class="warnings">${cell.warnings.map((warning) => html`<li>${warning}</li>`)}</ul>`}
${totals(subject)}
${timelineSection(subject)}
${categoryTable(subject, view)}
${linesSection(subject)}
${functionTables(subject, view)}
${counterTables(subject, view)}
${passTables(subject, view)}
${remarksSection(subject)}`;
}

function headline({ own, base }: Subject): string {
  const main = listed(
    mainCategories(own.record.accounting, base?.record.accounting).map(
      ({ label, amount }) => `${label} (${amount})`,
    ),
  );
  const { cycles, cores } = own.record;
  if (base === undefined && cores > 1) {
    return `${own.label} takes ${counted(cycles, "cycle")} on ${cores} cores${main && `, which spend theirs mainly in ${main}`}.`;
  }
  if (base === undefined) {
    return `${own.label} takes ${counted(cycles, "cycle")}${main && `, mainly in ${main}`}.`;
  }
  const speed = `${own.label} runs at ${times(base.record.cycles / cycles)} the speed of ${base.label}.`;
  const change = cores + base.record.cores > 2 ? "Summed over the cores, the change" : "The change";
  return main === "" ? speed : `${speed} ${change} in cycles is mainly in ${main}.`;
}

/** A bar is the mean over the layouts, so it differs from the one pair that is shown here. */
function acrossLayouts(results: Results, { own, base }: Subject): string[] {
  const layouts = layoutsOf(results);
  if (layouts.length < 2 || base?.record.layout !== own.record.layout) return [];
  const byId = new Map(results.cells.map((cell) => [cellId(cell), cell]));
  const outcome = overLayouts(
    layouts.map((layout) => {
      const [cell, baseline] = [own, base].map(({ record }) =>
        byId.get(cellId({ ...record, layout })),
      );
      return outcomeOf(results.study, cell, baseline);
    }),
  );
  const mean = isMeasured(outcome)
    ? [
        `Over all of them the speedup is ${estimateEntry(outcome).text}.`,
        ...intervalNote(layouts.length),
      ]
    : [];
  return [[`This is layout ${own.record.layout}, one of ${layouts.length}.`, ...mean].join(" ")];
}

function caveats(subject: Subject): string[] {
  const records = sidesOf(subject).map(({ record }) => record);
  return [
    ...(subject.own.record.scope === "region"
      ? ["These figures cover the #pragma scop region, not the whole program."]
      : []),
    ...(records.some(({ cores }) => cores > 1)
      ? ["The speed goes by elapsed cycles. All other cycles here are summed over the cores."]
      : []),
  ];
}

function totals(subject: Subject): Markup {
  const sides = sidesOf(subject);
  const scale = largest(
    sides.map(({ record }) => totalCycles(record)),
    1,
  );
  const rows = sides.map(
    ({ label, record }) =>
      html`<span>${prose(label)}</span>${stack(record.accounting, scale)}<span>${grouped(totalCycles(record))}</span>`,
  );
  return html`<div class="stacks totals">${rows}</div>`;
}
