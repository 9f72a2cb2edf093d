/** Runs a plan's cells on worker threads. No cell's failure stops another. */
import { append } from "../../compiler/ir/support.ts";
import type { CellRecord } from "../../report/format.ts";
import { assetPath } from "../assets.ts";
import { messageOf } from "../errors.ts";
import type { CellJob } from "../jobs.ts";
import { failedRecord } from "../records.ts";
import { Thread } from "../workers/thread.ts";

export interface Progress {
  /** The cell that has just ended, and the host time that it took. */
  readonly record: CellRecord;
  readonly seconds: number;
  readonly done: number;
  readonly total: number;
}

/** Runs cells somewhere and reports each once. When `signal` aborts, it stops its work and rejects. */
export type Executor = (
  cells: readonly CellJob[],
  onProgress: (progress: Progress) => void,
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
  onProgress: (progress: Progress) => void,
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
      onProgress({ record, seconds, done: ++done, total: cells.length });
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

/** Keeps a thread on one workload, whose shared stages it holds, for as long as that has cells. */
class CellQueue {
  /** The cells of each workload, which goes by its contents since a cell may have come as JSON. */
  private readonly groups: CellJob[][];
  private started = 0;

  constructor(cells: readonly CellJob[]) {
    const groups = new Map<string, CellJob[]>();
    for (const cell of cells) append(groups, JSON.stringify(cell.workload), cell);
    this.groups = [...groups.values()];
  }

  /** The cells of one thread. */
  *turns(): Generator<CellJob> {
    for (let group = this.another(); group; group = this.another()) {
      for (let cell = group.shift(); cell; cell = group.shift()) yield cell;
    }
  }

  clear(): void {
    for (const group of this.groups) group.length = 0;
  }

  /** A workload that no thread has, or else one to help finish. */
  private another(): CellJob[] | undefined {
    return this.groups[this.started++] ?? this.groups.find((group) => group.length > 0);
  }
}
