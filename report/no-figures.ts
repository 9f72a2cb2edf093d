import type { FailedCell } from "./format.ts";

/** The figures of a failed cell. They stand apart from the schema, which is slow to load. */
export const NO_FIGURES = {
  scope: null,
  cycles: null,
  programCycles: null,
  codeBytes: null,
  accounting: null,
  instructions: null,
  counters: null,
  passes: null,
  functions: null,
} as const satisfies Partial<FailedCell>;
