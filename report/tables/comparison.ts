/** A comparison's tables. */
import { CATEGORY_INFO } from "../categories.ts";
import type { Accounting, Category, PassedCell } from "../format.ts";
import {
  baselineOf,
  type Comparison,
  exclusionsOf,
  measuresRegion,
  type Row,
} from "../statistics/comparison.ts";
import { totalTime } from "../statistics/means.ts";
import { cyclesOf, hasFailed, isMeasured, type Outcome } from "../statistics/speedup.ts";
import { at } from "../support.ts";
import {
  benchmarkEntry,
  countEntry,
  type Entry,
  estimateEntry,
  exclusionNotes,
  intervalNote,
  NO_VALUE,
  REGION_NOTE,
  ratioEntry,
  shareEntry,
  type Table,
} from "./table.ts";

/** The baseline's cycles beside each other series' speedup, over a row of geomeans. */
export function speedupTable(comparison: Comparison): Table {
  const { title, rows, n, N } = comparison;
  const baseline = baselineOf(comparison).label;
  const compared = comparison.series.slice(1);
  const table = {
    title,
    headings: ["benchmark", `${baseline} cycles`, ...compared.map(({ label }) => label)],
    nameColumns: 1,
    body: [
      rows.map((row) => [
        nameEntry(row),
        ...row.outcomes.map((outcome, column) =>
          traced(column === 0 ? meanCyclesEntry(outcome) : speedupEntry(outcome), outcome),
        ),
      ]),
    ],
    notes: regionNote(comparison),
  };
  if (compared.length === 0) return table;
  return {
    ...table,
    title: `${title}: speedup over ${baseline}`,
    footer: [
      { text: `geomean, ${n} of ${N}` },
      countEntry(baselineOf(comparison).means?.cycles),
      ...compared.map(({ means }) => estimateEntry(means)),
    ],
    notes: [
      ...table.notes,
      ...intervalNote(comparison.layouts),
      ...exclusionNotes(exclusionsOf(comparison)),
    ],
  };
}

/** Each series' mean time in each category, where the baseline's cycles are 1. */
export function timeTable(comparison: Comparison, categories: readonly Category[]): Table {
  const { title, series } = comparison;
  const row = (name: string, pick: (time: Accounting) => number): Entry[] => [
    { text: name },
    ...series.map(({ means }) => (means ? ratioEntry(pick(means.time), 3) : { text: NO_VALUE })),
  ];
  return {
    title,
    headings: ["category", ...series.map(({ label }) => label)],
    nameColumns: 1,
    body: [categories.map((name) => row(CATEGORY_INFO[name].label, (time) => time[name]))],
    footer: row("total", totalTime),
    notes: [
      "Arithmetic means, which add up. A total is not the inverse of the geomean speedup.",
      ...exclusionNotes(exclusionsOf(comparison)),
    ],
  };
}

/** Each cell's cycles, and each category's share of them. */
export function accountingTable(comparison: Comparison, categories: readonly Category[]): Table {
  return cellTable(
    comparison,
    categories.map((category) => [
      CATEGORY_INFO[category].label,
      (cell) => share(cell.accounting[category], cell.cores * cell.cycles),
    ]),
  );
}

/** Each cell's cycles, what filled its issue slots, and the size of its code. */
export function instructionTable(comparison: Comparison): Table {
  const slots = ({ instructions: { useful, squashed, nop } }: PassedCell) =>
    useful + squashed + nop;
  return cellTable(comparison, [
    ["useful instructions", (cell) => countEntry(cell.instructions.useful)],
    [
      "useful per cycle",
      ({ instructions, cycles }) =>
        cycles === 0 ? { text: NO_VALUE } : ratioEntry(instructions.useful / cycles, 2),
    ],
    ["squashed", (cell) => share(cell.instructions.squashed, slots(cell))],
    ["nops", (cell) => share(cell.instructions.nop, slots(cell))],
    ["code bytes", (cell) => countEntry(cell.codeBytes)],
  ]);
}

function cellTable(
  comparison: Comparison,
  columns: readonly (readonly [heading: string, figure: (cell: PassedCell) => Entry])[],
): Table {
  const figures = ({ cell }: Outcome) =>
    columns.map(([, figure]) => (cell?.status === "ok" ? figure(cell) : { text: "" }));
  return {
    title: comparison.layouts > 1 ? `${comparison.title}, first layout` : comparison.title,
    headings: ["benchmark", "config", "cycles", ...columns.map(([heading]) => heading)],
    nameColumns: 2,
    body: comparison.rows.map((row) =>
      row.outcomes.map((outcome, column) => [
        column === 0 ? nameEntry(row) : { ...nameEntry(row), text: "" },
        { text: at(comparison.series, column).label },
        traced(cyclesEntry(outcome), outcome),
        ...figures(outcome),
      ]),
    ),
    notes: regionNote(comparison),
  };
}

export function traced(entry: Entry, { cell }: Outcome): Entry {
  return cell ? { ...entry, source: { cell: cell.id } } : entry;
}

export function nameEntry(row: Row): Entry {
  return benchmarkEntry(row.benchmark, measuresRegion(row));
}

export function regionNote({ rows }: Comparison): string[] {
  return rows.some(measuresRegion) ? [REGION_NOTE] : [];
}

function meanCyclesEntry(outcome: Outcome): Entry {
  return isMeasured(outcome) ? countEntry(cyclesOf(outcome)) : cyclesEntry(outcome);
}

function cyclesEntry(outcome: Outcome): Entry {
  const { cell } = outcome;
  return cell?.status === "ok" ? countEntry(cell.cycles) : speedupEntry(outcome);
}

function speedupEntry(outcome: Outcome): Entry {
  if (isMeasured(outcome)) return estimateEntry(outcome);
  return { text: outcome.reason, failed: hasFailed(outcome) };
}

function share(part: number, whole: number): Entry {
  return shareEntry(whole === 0 ? null : part / whole);
}
