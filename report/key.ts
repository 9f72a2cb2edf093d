/** A cell's key, the id made from it and the order of keys. Ids and order are part of the format. */

export type Setting = string | number | boolean;

export interface CellKey {
  readonly suite: string;
  readonly benchmark: string;
  readonly input: string;
  readonly config: string;
  readonly variant: readonly string[];
  readonly machine: string;
  readonly point: Readonly<Record<string, Setting>>;
  readonly layout: number;
}

/**
 * `suite/benchmark/input/config/machine`, then `/no:FACTOR` for each factor turned off,
 * `/AXIS=VALUE` for each axis and `/layout:N` past layout 0. Different keys have different ids.
 */
export function cellId(key: CellKey): string {
  return [
    ...[key.suite, key.benchmark, key.input, key.config, key.machine].map(escapeName),
    ...key.variant.toSorted().map((factor) => `no:${escapeName(factor)}`),
    ...sortedEntries(key.point).map(([axis, value]) => `${escapeName(axis)}=${settingId(value)}`),
    ...(key.layout === 0 ? [] : [`layout:${key.layout}`]),
  ].join("/");
}

/** Field by field from `suite` to `layout`: numbers by value, and text by code unit. */
export function compareKeys(a: CellKey, b: CellKey): number {
  return (
    compareSettings(a.suite, b.suite) ||
    compareSettings(a.benchmark, b.benchmark) ||
    compareSettings(a.input, b.input) ||
    compareSettings(a.config, b.config) ||
    compareLists(a.variant.toSorted(), b.variant.toSorted()) ||
    compareSettings(a.machine, b.machine) ||
    compareLists(axesAndValues(a), axesAndValues(b)) ||
    a.layout - b.layout
  );
}

/** An order that no locale changes. */
export function compareSettings(a: Setting, b: Setting): number {
  if (typeof a !== typeof b) return typeof a < typeof b ? -1 : 1;
  return Number(a > b) - Number(a < b);
}

export function sortedEntries<T>(map: Readonly<Record<string, T>>): [string, T][] {
  return Object.entries(map).sort(([a], [b]) => compareSettings(a, b));
}

function axesAndValues({ point }: CellKey): Setting[] {
  const list: Setting[] = [];
  for (const [axis, value] of sortedEntries(point)) list.push(axis, value);
  return list;
}

function compareLists(a: readonly Setting[], b: readonly Setting[]): number {
  for (const [index, left] of a.entries()) {
    const right = b[index];
    const order = right === undefined ? 1 : compareSettings(left, right);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

function escapeName(name: string): string {
  return name.replace(/[%/:="\p{Cc}]/gu, encodeURIComponent);
}

/** Text is quoted where it could be taken for a number or a boolean. */
function settingId(value: Setting): string {
  if (typeof value !== "string") return String(value);
  const ambiguous = value === "true" || value === "false" || String(Number(value)) === value;
  return ambiguous ? `"${value}"` : escapeName(value);
}
