/** The CSV files that hold the records themselves. */
import { CATEGORIES, type CellRecord, type Results } from "../format.ts";
import { findDoubts } from "../statistics/doubts.ts";
import { isMeasured, matchBaselines, type Outcome } from "../statistics/speedup.ts";
import { NO_CODE_CHANGED } from "../wording.ts";
import { sortedCells } from "../write.ts";
import { type Column, csv, keyColumns, openColumns, ratio } from "./columns.ts";

interface Row {
  readonly cell: CellRecord;
  readonly outcome: Outcome;
}

const PLAIN = [
  "status",
  "verifiedAgainst",
  "profiledOn",
  "cores",
  "scope",
  "cycles",
  "programCycles",
  "codeBytes",
] as const;

/** A row for each cell, with the record's dotted paths as columns. */
export function resultsCsv(results: Results): string {
  const outcomeAt = matchBaselines(results);
  const doubtsOf = findDoubts(results);
  const rows = sortedCells(results).map((cell): Row => ({ cell, outcome: outcomeAt(cell) }));
  return csv(rows, [
    ...cellColumns(rows),
    ...PLAIN.map((name): Column<Row> => [name, ({ cell }) => cell[name]]),
    ["codeHash", ({ cell }) => (cell.status === "ok" ? cell.codeHash : null)],
    ...CATEGORIES.map(
      (name): Column<Row> => [`accounting.${name}`, ({ cell }) => cell.accounting?.[name]],
    ),
    ...(["useful", "squashed", "nop"] as const).map(
      (name): Column<Row> => [`instructions.${name}`, ({ cell }) => cell.instructions?.[name]],
    ),
    ...openColumns("counters", rows, ({ cell }) => cell.counters),
    ...openColumns("passes", rows, ({ cell }) => cell.passes),
    ["warnings", ({ cell }) => doubtsOf(cell).join("; ")],
    ["error", ({ cell }) => (cell.status === "ok" ? null : cell.error)],
    ["repeat", ({ cell }) => (cell.status === "ok" ? null : cell.repeat)],
    ["baselineId", ({ outcome }) => outcome.baseline?.id],
    ["speedup", ({ outcome }) => ratio(outcome.speedup)],
    [
      "note",
      ({ outcome }) =>
        isMeasured(outcome) ? (outcome.unchanged ? NO_CODE_CHANGED : null) : outcome.reason,
    ],
  ]);
}

/** A row for each function of each cell that passed, hottest first. */
export function functionsCsv(results: Results): string {
  const cells = sortedCells(results).map((cell) => ({ cell }));
  const rows = cells.flatMap(({ cell }) =>
    cell.status === "ok" ? cell.functions.map((fn) => ({ cell, fn })) : [],
  );
  return csv(rows, [
    ...cellColumns(cells),
    ["function", ({ fn }) => fn.name],
    ["cycles", ({ fn }) => fn.cycles],
    [
      "share",
      ({ cell, fn }) => ratio(cell.cycles === 0 ? null : fn.cycles / (cell.cores * cell.cycles)),
    ],
  ]);
}

function cellColumns(rows: readonly Pick<Row, "cell">[]): Column<Pick<Row, "cell">>[] {
  return [
    ["id", ({ cell }) => cell.id],
    ["suite", ({ cell }) => cell.suite],
    ["benchmark", ({ cell }) => cell.benchmark],
    ...keyColumns(rows, ({ cell }) => cell),
    ["layout", ({ cell }) => cell.layout],
  ];
}
