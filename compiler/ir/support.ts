/** Lookups that an invariant guarantees, and other small helpers. */

export function at<T>(items: ArrayLike<T>, index: number): T {
  const item = items[index];
  if (item === undefined) throw new Error(`no element ${index} among ${items.length}`);
  return item;
}

export function must<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`missing ${what}`);
  return value;
}

export function last<T>(items: ArrayLike<T>): T {
  return at(items, items.length - 1);
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** Adds `value` to the list that `map` holds for `key`. */
export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

/**
 * The same text, as the one copy that V8 also uses for literals. `===` compares two such by address,
 * but falls back on comparing characters for good, wherever it has once met another kind.
 */
export function interned<T extends string>(text: T): T {
  return Object.keys({ [text]: true })[0] as T;
}
