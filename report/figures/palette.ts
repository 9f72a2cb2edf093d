/** The colours of configs, from Okabe and Ito's colour-blind-safe set. */

export const INK = "#1a1a1a";
export const FAINT_INK = "#5c5c5c";
export const FAILURE_INK = "#b00020";
export const GRID = "#e2e2e2";

/** For bars that are told apart by name. */
export const PLAIN_BAR = "#6b7a8c";

/** Blue is for superblocks and orange for if-conversion; the darker of each pair speculates. */
const BUILT_IN: ReadonlyMap<string, string> = new Map([
  ["I-CS", "#d55e00"],
  ["S-CS", "#0072b2"],
  ["I-NS", "#e69f00"],
  ["S-NS", "#56b4e9"],
  ["O-NS", "#999999"],
  ["O0", "#333333"],
]);

const UNCLAIMED = ["#009e73", "#cc79a7"];

/**
 * A colour for each series, or undefined where there are more series than safe colours. A built-in
 * config always has its own; other series borrow those only when the unclaimed ones run out.
 */
export function seriesColours(labels: readonly string[]): string[] | undefined {
  const borrowable = [...BUILT_IN].filter(([name]) => !labels.includes(name));
  const spare = [...UNCLAIMED, ...borrowable.map(([, colour]) => colour)];
  const colours = labels.map((label) => BUILT_IN.get(label) ?? spare.shift());
  return colours.every((colour) => colour !== undefined) ? colours : undefined;
}
