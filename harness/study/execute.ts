/** Runs a plan's cells on worker threads. No cell's failure stops another. */
import type { CellRecord } from "../../report/format.ts";
import { assetPath } from "../assets.ts";
import { messageOf } from "../errors.ts";
import type { CellJob } from "../jobs.ts";
import { failedRecord } from "../records.ts";
import { Thread } from "../workers/thread.ts";
import { CellQueue } from "./cell-queue.ts";

export interface Progress {
  /** The cell that has just ended, and the host time that it took. */
  readonly record: CellRecord;
  readonly seconds: number;
  readonly done: number;
  readonly total: number;
}

type OnProgress = (progress: Progress, cell: CellJob) => void;

/** Runs cells somewhere and reports each once. When `signal` aborts, it stops its work and rejects. */
export type Executor = (
  cells: readonly CellJob[],
  onProgress: OnProgress,
  signal: AbortSignal,
) => Promise<void>;

export interface ExecuteOptions {
  /** Stops the cells that are running, and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly startThread?: () => Thread;
}

export function localExecutor(jobs: number): Executor {
  return (cells, onProgress, signal) => executeCells(cells, jobs, onProgress, { signal });
}

/** Each thread answers a cell from the cell's cache if it can, and stores it there if not. */
export async function executeCells(
  cells: readonly CellJob[],
  jobs: number,
  onProgress: OnProgress,
  { signal, startThread = () => new Thread() }: ExecuteOptions = {},
): Promise<void> {
  signal?.throwIfAborted();
  const queue = new CellQueue(cells);
  let done = 0;
  const work = async (thread: Thread) => {
    for (const cell of queue.turns()) {
      const start = performance.now();
      const record = await runCell(thread, cell);
      signal?.throwIfAborted();
      const seconds = (performance.now() - start) / 1000;
      onProgress({ record, seconds, done: ++done, total: cells.length }, cell);
    }
  };
  const threads = Array.from({ length: Math.min(jobs, cells.length) }, startThread);
  const stop = () => {
    queue.clear();
    return Promise.all(threads.map((thread) => thread.close()));
  };
  signal?.addEventListener("abort", stop);
  try {
    await Promise.all(threads.map(work));
    signal?.throwIfAborted();
  } finally {
    signal?.removeEventListener("abort", stop);
    await stop();
  }
}

/** A worker that dies, or is still at work after `limitSeconds`, gives a record of a crash. */
export async function runCell(
  thread: Thread,
  cell: CellJob,
  limitSeconds?: number,
): Promise<CellRecord> {
  const signal = limitSeconds === undefined ? undefined : AbortSignal.timeout(limitSeconds * 1000);
  try {
    return await thread.call("cell", cell, signal);
  } catch (cause) {
    const error = signal?.aborted
      ? `the worker was stopped after ${limitSeconds} s`
      : `the worker failed: ${messageOf(cause).replaceAll(assetPath(), "<epicbench>")}`;
    return failedRecord(cell, { status: "crash", error });
  }
}
