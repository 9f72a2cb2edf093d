/** Writes results so that the bytes depend on the values alone, never on the order they came in. */
import type { TSchema } from "@sinclair/typebox";
import {
  type CellRecord,
  FailedCellSchema,
  PassedCellSchema,
  type Results,
  ResultsSchema,
} from "./format.ts";
import { compareKeys, compareSettings } from "./key.ts";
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
  const others = Object.keys(object).filter((name) => !Object.hasOwn(known, name));
  // With no prototype, `__proto__` is a name like any other.
  const arranged: Record<string, unknown> = Object.create(null);
  for (const name in known) arranged[name] = arrangeValue(object[name], known[name]);
  for (const name of others.sort()) arranged[name] = arrangeValue(object[name]);
  return arranged;
}

function arrangeValue(value: unknown, schema?: TSchema): unknown {
  if (isObject(value)) return arrange(value, schema);
  if (!Array.isArray(value)) return value;
  const items = schema?.items;
  return value.map((item) => arrangeValue(item, items));
}
