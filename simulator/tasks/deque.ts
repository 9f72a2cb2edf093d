import { must } from "../../compiler/ir/support.ts";

export interface Queued<J> {
  readonly join: J;
  readonly index: number;
}

/** Tasks that were pushed from the highest index down, `step` cycles apart. */
interface Batch<J> {
  readonly join: J;
  lowest: number;
  highest: number;
  /** When the highest was there. */
  since: number;
  readonly step: number;
}

/** One core's ready tasks. It takes the newest itself, and others get the oldest. */
export class Deque<J> {
  size = 0;
  /** When the oldest task was there to be taken. */
  since = Number.POSITIVE_INFINITY;
  private readonly batches: Batch<J>[] = [];

  push(batch: Batch<J>): void {
    if (this.size === 0) this.since = batch.since;
    this.batches.push(batch);
    this.size += batch.highest - batch.lowest + 1;
  }

  takeNewest(): Queued<J> {
    const batch = must(this.batches[this.batches.length - 1], "task");
    if (batch.lowest === batch.highest) this.batches.pop();
    if (--this.size === 0) this.since = Number.POSITIVE_INFINITY;
    return { join: batch.join, index: batch.lowest++ };
  }

  takeOldest(): Queued<J> {
    const batch = must(this.batches[0], "task");
    if (batch.lowest === batch.highest) this.batches.shift();
    this.size--;
    batch.since += batch.step;
    this.since = this.batches[0]?.since ?? Number.POSITIVE_INFINITY;
    return { join: batch.join, index: batch.highest-- };
  }
}
