/**
 * Which tasks could run at once, under any schedule. Tasks run here one after another, depth first, and
 * are numbered as they start, so all that descend from one task have the numbers that follow its own.
 */
import { at, last, must } from "../../compiler/ir/support.ts";

/**
 * How an earlier task stands to the running one.
 * - `before`: what it did is over in every schedule.
 * - `beside`: they may overlap, and so may it and all later tasks of the fork where they part.
 * - `besideForNow`: they may overlap, but a later task of that fork may wait for either alone.
 */
export type Relation = "before" | "beside" | "besideForNow";

interface OpenFork {
  readonly parent: number;
  /** The numbers of the tasks that have started. The last is running. */
  readonly started: number[];
  /** For each task, the mask of all that it waits for, directly or not. */
  readonly awaited: readonly bigint[] | undefined;
}

export class TaskTree {
  /** The running task's number, or 0 outside every fork. */
  running = 0;
  private numbered = 0;
  private readonly forks: OpenFork[] = [];

  fork(order: readonly bigint[] | undefined): void {
    this.forks.push({ parent: this.running, started: [], awaited: order && closure(order) });
  }

  startTask(): void {
    this.running = ++this.numbered;
    last(this.forks).started.push(this.running);
  }

  join(): void {
    this.running = must(this.forks.pop(), "fork").parent;
  }

  relation(task: number): Relation {
    if (task === this.running) return "before";
    const fork = this.forks.findLast(({ started }) => task >= (started[0] ?? Infinity));
    if (!fork || task >= last(fork.started)) return "before";
    const { started, awaited } = fork;
    if (!awaited) return "beside";
    const sibling = started.findLastIndex((number) => number <= task);
    return (at(awaited, started.length - 1) >> BigInt(sibling)) & 1n ? "before" : "besideForNow";
  }
}

function closure(order: readonly bigint[]): bigint[] {
  const closed: bigint[] = [];
  for (const mask of order) {
    closed.push(
      closed.reduce((all, more, i) => ((mask >> BigInt(i)) & 1n ? all | more : all), mask),
    );
  }
  return closed;
}
