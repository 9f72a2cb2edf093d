/** The cells that still have no record, the tasks that owe them, and what follows when one is lost. */
import type { CellRecord } from "../../report/format.ts";
import { counted } from "../../report/wording.ts";
import { failedRecord } from "../records.ts";
import type { Progress } from "../study/execute.ts";
import { type Batch, deliveryFile, logFile, type OrderedCell, readDeliveries } from "./batch.ts";
import { groupCells } from "./grouping.ts";
import { endingOf, type QueueEntry } from "./scheduler.ts";

export interface Placed {
  readonly batch: Batch;
  readonly index: number;
  /** The last that squeue showed of it. */
  entry?: QueueEntry;
}

export interface Task extends Placed {
  readonly cells: readonly OrderedCell[];
  /** When it was first seen to have ended. */
  endedAt?: number;
  /** Why it may never have reached the queue. */
  readonly doubt?: string;
}

export interface Policy {
  readonly cellsPerTask: number;
  readonly retries: number;
}

export class Ledger {
  /** The cells of each task that has yet to be submitted. */
  readonly backlog: OrderedCell[][] = [];
  readonly tasks = new Set<Task>();
  /** The tasks whose logs a crash points to. */
  readonly cited: Task[] = [];
  private readonly asked: ReadonlySet<string>;
  private readonly open: Map<string, OrderedCell>;
  private readonly losses = new Map<OrderedCell, number>();

  constructor(
    cells: readonly OrderedCell[],
    private readonly policy: Policy,
    private readonly onProgress: (progress: Progress) => void,
  ) {
    this.open = new Map(cells.map((cell) => [cell.fingerprint, cell]));
    this.asked = new Set(this.open.keys());
  }

  get isSettled(): boolean {
    return this.open.size === 0;
  }

  /** Takes what an earlier command's tasks delivered. A crash is no result, so that cell runs again. */
  inherit(batch: Batch): void {
    const files = batch.files();
    for (const index of batch.tasks.keys()) {
      if (!files.has(deliveryFile(index))) continue;
      for (const { fingerprint, record, seconds } of readDeliveries(batch.folder, index)) {
        if (record.status !== "crash") this.settle(fingerprint, record, seconds);
      }
    }
  }

  /** Waits for those live tasks of an earlier command that owe an open cell, and plans the rest. */
  plan(live: readonly Placed[]): void {
    const unclaimed = new Map(this.open);
    for (const task of live) {
      const delivered = readDeliveries(task.batch.folder, task.index);
      const crashed = delivered.filter(({ record }) => record.status === "crash");
      const cells = (task.batch.tasks[task.index] ?? [])
        .filter((fingerprint) => !crashed.some((crash) => crash.fingerprint === fingerprint))
        .flatMap((fingerprint) => unclaimed.get(fingerprint) ?? []);
      for (const { fingerprint } of cells) unclaimed.delete(fingerprint);
      if (cells.length > 0) this.tasks.add({ ...task, cells });
    }
    this.backlog.push(...groupCells([...unclaimed.values()], this.policy.cellsPerTask));
  }

  /** Reports the cells that have been delivered, and forgets the tasks that owe no more. */
  collect(): void {
    const listings = new Map(this.batches().map((batch) => [batch, batch.files()]));
    for (const task of this.tasks) {
      if (!listings.get(task.batch)?.has(deliveryFile(task.index))) continue;
      const own = new Set(task.cells.map(({ fingerprint }) => fingerprint));
      const deliveries = readDeliveries(task.batch.folder, task.index);
      for (const { fingerprint, record, seconds } of deliveries) {
        if (own.has(fingerprint)) this.settle(fingerprint, record, seconds);
      }
      if (this.owedBy(task).length === 0) this.tasks.delete(task);
    }
  }

  /** Plans a lost task's unfinished cells again, or gives them up. Returns a line that says which. */
  lose(task: Task): string {
    this.tasks.delete(task);
    const files = task.batch.files();
    const ending = task.entry || !task.doubt ? endingOf(task.entry) : task.doubt;
    const trail = files.has(logFile(task.index))
      ? `its log is ${task.batch.logPlace(task.index)} in the result folder`
      : "it left no log, so it never started or the nodes do not share the result folder";
    const owed = this.owedBy(task);
    const again: OrderedCell[] = [];
    for (const cell of owed) {
      const losses = (this.losses.get(cell) ?? 0) + 1;
      this.losses.set(cell, losses);
      if (losses <= this.policy.retries) again.push(cell);
      else {
        const error = `gave up after ${counted(losses, "attempt")}: ${ending}; ${trail}`;
        this.settle(cell.fingerprint, failedRecord(cell.job, { status: "crash", error }), 0);
      }
    }
    if (again.length < owed.length && files.has(logFile(task.index))) this.cited.push(task);
    // Any cell of a task that began may be what ended it, and alone it takes no other along.
    const began = files.has(deliveryFile(task.index));
    this.backlog.push(...groupCells(again, began ? 1 : this.policy.cellsPerTask));
    return again.length > 0
      ? `${ending}; submitting ${counted(again.length, "cell")} again`
      : `${ending}; giving up ${counted(owed.length, "cell")}`;
  }

  /** Whether a task has yet to deliver a cell that this run did not ask for. */
  owesOthers({ batch, index }: Placed): boolean {
    const delivered = readDeliveries(batch.folder, index).map(({ fingerprint }) => fingerprint);
    return (batch.tasks[index] ?? []).some(
      (fingerprint) => !this.asked.has(fingerprint) && !delivered.includes(fingerprint),
    );
  }

  /** The arrays that still owe a cell, oldest first. */
  batches(): Batch[] {
    return [...new Set([...this.tasks].map(({ batch }) => batch))];
  }

  private owedBy(task: Task): OrderedCell[] {
    return task.cells.filter(({ fingerprint }) => this.open.has(fingerprint));
  }

  private settle(fingerprint: string, record: CellRecord, seconds: number): void {
    if (!this.open.delete(fingerprint)) return;
    const total = this.asked.size;
    this.onProgress({ record, seconds, done: total - this.open.size, total });
  }
}
