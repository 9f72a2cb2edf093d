/** CSV from rows and a list of columns, and the columns that the files share. */
import { stringify } from "csv-stringify/sync";
import type { CellKey } from "../format.ts";
import { compareSettings, type Setting } from "../key.ts";
import { isObject } from "../support.ts";
import { rounded } from "../wording.ts";

export type Field = Setting | null | undefined;
export type Column<Row> = readonly [heading: string, field: (row: Row) => Field];

/** Rows are turned into text this many at a time, which bounds the memory that their fields take. */
const BATCH = 500;

export function csv<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): string {
  const parts = [lines([columns.map(([heading]) => heading)])];
  for (let start = 0; start < rows.length; start += BATCH) {
    parts.push(
      lines(rows.slice(start, start + BATCH).map((row) => columns.map(([, field]) => field(row)))),
    );
  }
  return parts.join("");
}

function lines(records: Field[][]): string {
  return stringify(records, {
    escape_formulas: true,
    cast: { boolean: String },
    // Readers take a bare carriage return for the end of a row.
    quoted_match: /\r/,
  });
}

/** The fields of a key from `input` to `point`. */
export function keyColumns<Row>(rows: readonly Row[], keyOf: (row: Row) => CellKey): Column<Row>[] {
  return [
    ["input", (row) => keyOf(row).input],
    ["config", (row) => keyOf(row).config],
    ["variant", (row) => keyOf(row).variant.toSorted().join("; ")],
    ["machine", (row) => keyOf(row).machine],
    ...openColumns("point", rows, (row) => keyOf(row).point),
  ];
}

/** A column for each dotted path that any row has under an open map, by name. */
export function openColumns<Row>(
  name: string,
  rows: readonly Row[],
  mapOf: (row: Row) => unknown,
): Column<Row>[] {
  const paths = new Map<string, readonly string[]>();
  const visit = (value: unknown, path: readonly string[]) => {
    if (isObject(value))
      for (const [field, inner] of Object.entries(value)) visit(inner, [...path, field]);
    else if (value !== null) paths.set([name, ...path].join("."), path);
  };
  for (const row of rows) visit(mapOf(row), []);
  const step = (value: unknown, field: string) =>
    isObject(value) && Object.hasOwn(value, field) ? value[field] : undefined;
  return [...paths]
    .sort(([a], [b]) => compareSettings(a, b))
    .map(([heading, path]) => [heading, (row) => path.reduce(step, mapOf(row)) as Field]);
}

export function ratio(value: number | null | undefined): Field {
  return value === null || value === undefined ? null : rounded(value);
}

/** A mean of counts. */
export function count(value: number | undefined): Field {
  return value === undefined ? null : Math.round(value);
}
