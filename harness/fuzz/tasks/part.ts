/** What the parts of a generated program may rely on. Their arithmetic is unsigned. */
import type { Lines } from "../own/scope.ts";

export const MAX_SIZE = 37;
/** Room for two runs of the largest size, and for a few elements on each side. */
export const LENGTH = 2 * MAX_SIZE + 12;
export const ARRAYS = ["a", "b", "c", "d"] as const;

export interface Part {
  readonly definitions: Lines;
  /** A statement of `main`, where `n` is from 0 to `MAX_SIZE`. */
  readonly use: string;
}
