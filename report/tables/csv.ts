/** The CSV files of a result folder. */
import { stringify } from "csv-stringify/sync";
import { CATEGORIES, type CellKey, type CellRecord, type Results } from "../format.ts";
import { compareSettings, type Setting } from "../key.ts";
import { baselineOf, comparisonsOf, exclusionsOf } from "../statistics/comparison.ts";
import { matchBaselines } from "../statistics/speedup.ts";
import { distinct, isObject } from "../support.ts";
import { rounded } from "../wording.ts";
import { sortedCells } from "../write.ts";

type Field = Setting | null | undefined;
type Column<Row> = readonly [heading: string, field: (row: Row) => Field];

/** A row for each cell, with the record's dotted paths as columns. */
export function resultsCsv(results: Results): string {
  const cells = sortedCells(results);
  const outcomeAt = matchBaselines(results);
  const plain = (
    [
      "status",
      "verifiedAgainst",
      "profiledOn",
      "cores",
      "scope",
      "cycles",
      "programCycles",
      "codeBytes",
    ] as const
  ).map((name): Column<CellRecord> => [name, (cell) => cell[name]]);
  return csv(cells, [
    ...cellColumns(cells),
    ...plain,
    ...CATEGORIES.map(
      (name): Column<CellRecord> => [`accounting.${name}`, (cell) => cell.accounting?.[name]],
    ),
    ...(["useful", "squashed", "nop"] as const).map(
      (name): Column<CellRecord> => [`instructions.${name}`, (cell) => cell.instructions?.[name]],
    ),
    ...openColumns("counters", cells),
    ...openColumns("passes", cells),
    ["warnings", (cell) => cell.warnings.join("; ")],
    ["error", (cell) => (cell.status === "ok" ? null : cell.error)],
    ["repeat", (cell) => (cell.status === "ok" ? null : cell.repeat)],
    ["baselineId", (cell) => outcomeAt(cell).baseline?.id],
    ["speedup", (cell) => ratio(outcomeAt(cell).speedup)],
  ]);
}

/** A row for each function of each cell that passed, hottest first. */
export function functionsCsv(results: Results): string {
  const cells = sortedCells(results);
  const rows = cells.flatMap((cell) =>
    cell.status === "ok" ? cell.functions.map((fn) => ({ cell, fn })) : [],
  );
  type Row = (typeof rows)[number];
  return csv(rows, [
    ...through(cellColumns(cells), ({ cell }: Row) => cell),
    ["function", ({ fn }) => fn.name],
    ["cycles", ({ fn }) => fn.cycles],
    [
      "share",
      ({ cell, fn }) => ratio(cell.cycles === 0 ? null : fn.cycles / (cell.cores * cell.cycles)),
    ],
  ]);
}

/** A row for each series of each comparison. */
export function summaryCsv(results: Results): string {
  const rows = comparisonsOf(results).flatMap((comparison) =>
    comparison.series.map((series) => ({ comparison, series })),
  );
  type Row = (typeof rows)[number];
  return csv(rows, [
    ["suite", ({ series }) => series.key.suite],
    ...through(
      seriesColumns(rows.map(({ series }) => series.key)),
      ({ series }: Row) => series.key,
    ),
    ["baseline", ({ comparison }) => baselineOf(comparison).label],
    ["geomean", ({ series }) => ratio(series.means?.geomean ?? null)],
    ["n", ({ comparison }) => comparison.n],
    ["N", ({ comparison }) => comparison.N],
    ["excluded", ({ comparison }) => exclusionsOf(comparison).join("; ")],
  ]);
}

function cellColumns(cells: readonly CellRecord[]): Column<CellRecord>[] {
  return [
    ["id", (cell) => cell.id],
    ["suite", (cell) => cell.suite],
    ["benchmark", (cell) => cell.benchmark],
    ...seriesColumns(cells),
  ];
}

function seriesColumns<Key extends Omit<CellKey, "benchmark">>(
  keys: readonly Key[],
): Column<Key>[] {
  return [
    ["input", (key) => key.input],
    ["config", (key) => key.config],
    ["variant", (key) => key.variant.toSorted().join("; ")],
    ["machine", (key) => key.machine],
    ...openColumns("point", keys),
    ["layout", (key) => key.layout],
  ];
}

/** A column for each dotted path that any row has under an open map, by name. */
function openColumns<Name extends string, Row extends Record<Name, unknown>>(
  name: Name,
  rows: readonly Row[],
): Column<Row>[] {
  const fields = new Map(rows.map((row) => [row, new Map(leaves(name, row[name]))]));
  const paths = distinct([...fields.values()].flatMap((byPath) => [...byPath.keys()]));
  return paths.sort(compareSettings).map((path) => [path, (row) => fields.get(row)?.get(path)]);
}

function leaves(path: string, value: unknown): [string, Field][] {
  if (!isObject(value)) return value === null ? [] : [[path, value as Field]];
  return Object.entries(value).flatMap(([name, inner]) => leaves(`${path}.${name}`, inner));
}

function through<Part, Row>(
  columns: readonly Column<Part>[],
  part: (row: Row) => Part,
): Column<Row>[] {
  return columns.map(([heading, field]) => [heading, (row) => field(part(row))]);
}

function ratio(value: number | null): Field {
  return value === null ? null : rounded(value);
}

function csv<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): string {
  const header = columns.map(([heading]) => heading);
  const records = rows.map((row) => columns.map(([, field]) => field(row)));
  return stringify([header, ...records], {
    escape_formulas: true,
    cast: { boolean: String },
    // Readers take a bare carriage return for the end of a row.
    quoted_match: /\r/,
  });
}
