/** Writes results so that the bytes depend on the values alone, never on the order they came in. */
import type { TSchema } from "@sinclair/typebox";
import {
  type CellRecord,
  FailedCellSchema,
  PassedCellSchema,
  type Results,
  ResultsSchema,
} from "./format.ts";
import { compareKeys, compareSettings, sortedEntries } from "./key.ts";
import { isObject } from "./support.ts";

/** Records are arranged one at a time, so that a large study is never held twice. */
export function resultsJson(results: Results): string {
  const frame = arrange({ ...results, cells: [] }, ResultsSchema);
  const cells = results.cells
    .toSorted(compareKeys)
    .map((cell) => ({ toJSON: () => arrangeRecord(sortLists(cell)) }));
  return jsonText({ ...frame, cells });
}

export function recordJson(record: CellRecord): string {
  return jsonText(arrangeRecord(sortLists(record)));
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** The cells in key order, each with its factors by name and its hottest function first. */
export function sortedCells(results: Results): CellRecord[] {
  return results.cells.map(sortLists).sort(compareKeys);
}

function sortLists(record: CellRecord): CellRecord {
  const variant = record.variant.toSorted();
  if (record.status !== "ok") return { ...record, variant };
  const functions = record.functions.toSorted(
    (a, b) => b.cycles - a.cycles || compareSettings(a.name, b.name),
  );
  return { ...record, variant, functions };
}

function arrangeRecord(record: CellRecord): object {
  return arrange(record, record.status === "ok" ? PassedCellSchema : FailedCellSchema);
}

/** Puts the fields that the schema names in its order, and then the others by name. */
function arrange(object: Readonly<Record<string, unknown>>, schema?: TSchema): object {
  const known: Record<string, TSchema> = schema?.properties ?? {};
  const others = sortedEntries(object).filter(([name]) => !Object.hasOwn(known, name));
  return Object.fromEntries([
    ...Object.entries(known).map(([name, field]) => [name, arrangeValue(object[name], field)]),
    ...others.map(([name, value]) => [name, arrangeValue(value)]),
  ]);
}

function arrangeValue(value: unknown, schema?: TSchema): unknown {
  if (Array.isArray(value)) return value.map((item) => arrangeValue(item, schema?.items));
  return isObject(value) ? arrange(value, schema) : value;
}
