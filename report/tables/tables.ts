/** A comparison's tables, as text that is not yet set for any medium. */
import { CATEGORY_INFO } from "../categories.ts";
import type { Category, PassedCell } from "../format.ts";
import {
  baselineOf,
  type Comparison,
  exclusionsOf,
  measuresRegion,
  type Row,
} from "../statistics/comparison.ts";
import { hasFailed, isMeasured, type Outcome } from "../statistics/speedup.ts";
import { at } from "../support.ts";
import { fixed, grouped, percent } from "../wording.ts";

export interface Entry {
  readonly text: string;
  readonly failed?: boolean;
}

export interface Table {
  readonly title: string;
  readonly headings: readonly string[];
  /** How many leading columns hold names. The rest hold figures. */
  readonly nameColumns: number;
  /** Rows in groups that belong together. */
  readonly body: readonly (readonly (readonly Entry[])[])[];
  readonly footer?: readonly Entry[];
  readonly notes: readonly string[];
}

const NO_VALUE = "-";

/** The baseline's cycles beside each other series' speedup, over a row of geomeans. */
export function speedupTable(comparison: Comparison): Table {
  const { title, rows, n, N } = comparison;
  const baseline = baselineOf(comparison).label;
  const compared = comparison.series.slice(1);
  const geomeans = compared.map(({ means }) => (means ? fixed(means.geomean, 3) : NO_VALUE));
  const exclusions = exclusionsOf(comparison).map(
    (exclusion) => `Not in the geomean: ${exclusion}.`,
  );
  const table = {
    title,
    headings: ["benchmark", `${baseline} cycles`, ...compared.map(({ label }) => label)],
    nameColumns: 1,
    body: [
      rows.map((row) => [
        nameEntry(row),
        cyclesEntry(at(row.outcomes, 0)),
        ...row.outcomes.slice(1).map(speedupEntry),
      ]),
    ],
    notes: regionNote(comparison),
  };
  if (compared.length === 0) return table;
  return {
    ...table,
    title: `${title}: speedup over ${baseline}`,
    footer: [`geomean, ${n} of ${N}`, "", ...geomeans].map((text) => ({ text })),
    notes: [...table.notes, ...exclusions],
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
    ["useful instructions", (cell) => grouped(cell.instructions.useful)],
    [
      "useful per cycle",
      ({ instructions, cycles }) =>
        cycles === 0 ? NO_VALUE : fixed(instructions.useful / cycles, 2),
    ],
    ["squashed", (cell) => share(cell.instructions.squashed, slots(cell))],
    ["nops", (cell) => share(cell.instructions.nop, slots(cell))],
    ["code bytes", (cell) => grouped(cell.codeBytes)],
  ]);
}

function cellTable(
  comparison: Comparison,
  columns: readonly (readonly [heading: string, figure: (cell: PassedCell) => string])[],
): Table {
  const figures = ({ cell }: Outcome) =>
    columns.map(([, figure]) => ({ text: cell?.status === "ok" ? figure(cell) : "" }));
  return {
    title: comparison.title,
    headings: ["benchmark", "config", "cycles", ...columns.map(([heading]) => heading)],
    nameColumns: 2,
    body: comparison.rows.map((row) =>
      row.outcomes.map((outcome, column) => [
        column === 0 ? nameEntry(row) : { text: "" },
        { text: at(comparison.series, column).label },
        cyclesEntry(outcome),
        ...figures(outcome),
      ]),
    ),
    notes: regionNote(comparison),
  };
}

function nameEntry(row: Row): Entry {
  return { text: measuresRegion(row) ? `${row.benchmark} *` : row.benchmark };
}

function regionNote({ rows }: Comparison): string[] {
  return rows.some(measuresRegion)
    ? ["* Measured over the #pragma scop region, not the whole program."]
    : [];
}

function cyclesEntry(outcome: Outcome): Entry {
  const { cell } = outcome;
  return cell?.status === "ok" ? { text: grouped(cell.cycles) } : speedupEntry(outcome);
}

function speedupEntry(outcome: Outcome): Entry {
  if (isMeasured(outcome)) return { text: fixed(outcome.speedup, 3) };
  return { text: outcome.reason, failed: hasFailed(outcome) };
}

function share(part: number, whole: number): string {
  return whole === 0 ? NO_VALUE : percent(part / whole);
}
