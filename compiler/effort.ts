/**
 * Limits on the structures that grow with the square of a function's size. They count, rather than
 * time, so that a program compiles on every host or on none.
 */
import { sourceError } from "./errors.ts";
import type { Fn } from "./ir/ir.ts";

const EFFORT_LIMITS = {
  "phi operands": 500_000,
  "values live at the starts of blocks": 20_000_000,
  "conflicts between values": 20_000_000,
} as const;

export function checkEffort(fn: Fn, measure: keyof typeof EFFORT_LIMITS, amount: number): void {
  const limit = EFFORT_LIMITS[measure];
  if (amount <= limit) return;
  throw sourceError(
    fn.position,
    `function '${fn.name}' is too complex to compile: it passes the limit of ${limit} ${measure}`,
  );
}
