/** What a worker thread can be asked to do. */
import { CompileError } from "../../compiler/index.ts";
import { SimulationError } from "../../simulator/index.ts";
import { dependenceJob } from "../depprofile/job.ts";
import { InputError } from "../errors.ts";
import type { CellJob } from "../jobs.ts";
import { type RunOptions, runJobOf } from "../program-job.ts";
import { bisectJob } from "../toolchain/bisect/bisect.ts";
import { CellRunner } from "../toolchain/cell.ts";
import { compileJob } from "../toolchain/listing.ts";
import { runJob } from "../toolchain/run.ts";

/** An error loses its class between threads, so a fault in the user's input travels as data. */
export type Reply<T> = { readonly value: T } | { readonly refusal: string };

function replying<Job, T>(task: (job: Job) => T | Promise<T>): (job: Job) => Promise<Reply<T>> {
  return async (job) => {
    try {
      return { value: await task(job) };
    } catch (error) {
      if (error instanceof SimulationError) return { refusal: `error: ${error.message}` };
      if (error instanceof CompileError || error instanceof InputError)
        return { refusal: error.message };
      throw error;
    }
  };
}

interface RunRequest {
  readonly files: readonly string[];
  readonly options: RunOptions;
}

const cells = new CellRunner();

export const run = replying(runJob);
/** Spares the caller's thread the loading of every pass, which reading a config takes. */
export const runFiles = replying(({ files, options }: RunRequest) =>
  runJob(runJobOf(files, options)),
);
export const compile = replying(compileJob);
export const bisect = replying(bisectJob);
export const depprofile = replying(dependenceJob);
export const cell = replying((job: CellJob) => cells.run(job));
