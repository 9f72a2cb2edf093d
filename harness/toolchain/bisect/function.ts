/** Finds the function that a pass broke, by running mixtures of its input and its output. */
import { type Program, printFunction } from "../../../compiler/index.ts";

/** `before` behaves and `after` misbehaves. Gives nothing if the two cannot be mixed. */
export function faultyFunction(
  before: Program,
  after: Program,
  misbehaves: (program: Program) => boolean,
): string | undefined {
  const changes = before.functions.flatMap((old) => {
    const fresh = after.functions.find(({ name }) => name === old.name);
    return fresh && printFunction(fresh) !== printFunction(old) ? [{ old, fresh }] : [];
  });
  // Functions in any two forms can call each other, as long as they agree on the parameters.
  if (changes.some(({ old, fresh }) => old.params.length !== fresh.params.length)) return undefined;
  const failsWith = (taken: number) => {
    const undone = changes.slice(taken).map(({ old }) => old);
    return misbehaves({
      functions: latest([...before.functions, ...after.functions, ...undone]),
      globals: latest([...before.globals, ...after.globals]),
    });
  };
  let [good, bad] = [0, changes.length];
  // Otherwise the fault is in the data, or in what the pass added or removed.
  if (failsWith(good) || !failsWith(bad)) return undefined;
  while (bad - good > 1) {
    const middle = Math.floor((good + bad) / 2);
    if (failsWith(middle)) bad = middle;
    else good = middle;
  }
  return changes[good]?.old.name;
}

/** The last definition of each name, in the place of its first. */
function latest<T extends { readonly name: string }>(definitions: readonly T[]): T[] {
  return [...new Map(definitions.map((each) => [each.name, each])).values()];
}
