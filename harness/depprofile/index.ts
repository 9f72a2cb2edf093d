/** Ranks the loops and calls of one program by their fitness to run in parallel. */
import { requireCount } from "../errors.ts";
import { DEFAULT_PROFILED_INSTRUCTIONS, DEFAULT_TOP } from "../jobs.ts";
import { type RunOptions, runJobOf } from "../program.ts";
import { callOnce } from "../workers/thread.ts";
import type { DependenceResult } from "./job.ts";

const DEFAULT_POOL_SIZE = 4096;

export interface DependenceOptions
  extends Pick<RunOptions, "includeDirs" | "defines" | "undefines" | "args" | "stdin"> {
  /** The budget, in instructions since the run is not timed. By default 1e8. */
  readonly maxCycles?: number;
  /** How many constructs to give; by default 10. */
  readonly top?: number;
  /** Leaves out constructs whose mean instance has fewer instructions. */
  readonly minDuration?: number;
  /** How many instance records are made before any is recycled. It changes only `records`. */
  readonly poolSize?: number;
}

/** Runs C files once, unoptimised. The program can read the current folder, and saves nothing. */
export async function profileDependences(
  files: readonly string[],
  options: DependenceOptions = {},
): Promise<DependenceResult> {
  const { maxCycles = DEFAULT_PROFILED_INSTRUCTIONS, top = DEFAULT_TOP } = options;
  const { minDuration = 1, poolSize = DEFAULT_POOL_SIZE } = options;
  const counts = { top, minDuration, poolSize };
  for (const [name, value] of Object.entries(counts)) requireCount(name, value);
  return callOnce("depprofile", { ...runJobOf(files, { ...options, maxCycles }), ...counts });
}
