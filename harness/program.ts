/** Running, compiling and bisecting one program. */
import {
  type BisectOptions,
  type CompileOptions,
  programJob,
  type RunOptions,
  runJobOf,
} from "./program-job.ts";
import type { BisectResult } from "./toolchain/bisect/bisect.ts";
import type { CompileResult } from "./toolchain/listing.ts";
import type { RunResult } from "./toolchain/run.ts";
import { callOnce } from "./workers/thread.ts";

export * from "./program-job.ts";

/**
 * Compiles, profiles and simulates C files, or runs one file of IR or assembly. The program can
 * read the files of the current folder; the files that it writes are returned, not saved.
 */
export async function runProgram(
  files: readonly string[],
  options: RunOptions = {},
): Promise<RunResult> {
  return callOnce("run", runJobOf(files, options));
}

/** Shows what the compiler does with C files. */
export async function compileProgram(
  files: readonly string[],
  options: CompileOptions = {},
): Promise<CompileResult> {
  const { emit = "asm", after, functions = [] } = options;
  return callOnce("compile", { ...programJob(files, options), emit, after, functions });
}

/** Finds the first pass that changes what C files do, breaks their IR or crashes on them. */
export async function bisectProgram(
  files: readonly string[],
  options: BisectOptions = {},
): Promise<BisectResult> {
  return callOnce("bisect", runJobOf(files, options));
}
