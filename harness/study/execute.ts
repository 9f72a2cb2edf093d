/** Runs a plan's cells on worker threads. No cell's failure stops another. */
import { append } from "../../compiler/ir/support.ts";
import type { CellRecord } from "../../report/format.ts";
import { assetPath } from "../assets.ts";
import { messageOf } from "../errors.ts";
import type { CellJob, Workload } from "../jobs.ts";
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

export async function executeCells(
  cells: readonly CellJob[],
  jobs: number,
  onProgress: (progress: Progress) => void,
  { signal, startThread = () => new Thread() }: ExecuteOptions = {},
): Promise<void> {
  const queue = new CellQueue(cells);
  let done = 0;
  const work = async (thread: Thread) => {
    for (let cell = queue.next(undefined); cell; cell = queue.next(cell.workload)) {
      const start = performance.now();
      const record = await runCell(thread, cell);
      signal?.throwIfAborted();
      const seconds = (performance.now() - start) / 1000;
      onProgress({ record, seconds, done: ++done, total: cells.length });
    }
  };
  const threads = Array.from({ length: Math.min(jobs, cells.length) }, startThread);
  try {
    await Promise.all(threads.map(work));
  } finally {
    queue.clear();
    await Promise.all(threads.map((thread) => thread.close()));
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
  private readonly waiting = new Map<Workload, CellJob[]>();
  private readonly started = new Set<Workload>();

  constructor(cells: readonly CellJob[]) {
    for (const cell of cells) append(this.waiting, cell.workload, cell);
  }

  next(previous: Workload | undefined): CellJob | undefined {
    const workload = previous && this.waiting.has(previous) ? previous : this.another();
    if (!workload) return undefined;
    this.started.add(workload);
    const cells = this.waiting.get(workload) ?? [];
    if (cells.length === 1) this.waiting.delete(workload);
    return cells.shift();
  }

  clear(): void {
    this.waiting.clear();
  }

  /** A workload that no thread has, or else one to help finish. */
  private another(): Workload | undefined {
    const workloads = [...this.waiting.keys()];
    return workloads.find((workload) => !this.started.has(workload)) ?? workloads[0];
  }
}
