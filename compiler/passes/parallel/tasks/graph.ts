/** A graph of tasks that can be merged. Its edges are those of the transitive reduction. */
import { at, sum } from "../../../ir/support.ts";

export interface Task {
  /** The numbers of its items, ascending, and the same as a mask. */
  readonly members: readonly number[];
  readonly mask: bigint;
  readonly cycles: number;
  /** The mask of all items that it waits for, directly or not. */
  needs: bigint;
}

export function precedes(a: Task, b: Task): boolean {
  return (b.needs & a.mask) !== 0n;
}

export function areIndependent(a: Task, b: Task): boolean {
  return a !== b && !precedes(a, b) && !precedes(b, a);
}

export class TaskGraph {
  /** Each task comes after those that it waits for. */
  constructor(public tasks: readonly Task[]) {}

  /** A task for each item. `sources` are the earlier items that it waits for. */
  static of(items: readonly { cycles: number; sources: readonly number[] }[]): TaskGraph {
    const tasks: Task[] = [];
    for (const [number, { cycles, sources }] of items.entries()) {
      const needs = union(
        sources.map((source) => at(tasks, source).mask | at(tasks, source).needs),
      );
      tasks.push({ members: [number], mask: 1n << BigInt(number), cycles, needs });
    }
    return new TaskGraph(tasks);
  }

  get cycles(): number {
    return sum(this.tasks.map(({ cycles }) => cycles));
  }

  /** With no task given, those of the graph's end. */
  predecessors(task?: Task): Task[] {
    const ancestors = task ? this.tasks.filter((other) => precedes(other, task)) : this.tasks;
    const further = union(ancestors.map(({ needs }) => needs));
    return ancestors.filter(({ mask }) => (mask & further) === 0n);
  }

  successors(task: Task): Task[] {
    const descendants = this.tasks.filter((other) => precedes(task, other));
    const among = union(descendants.map(({ mask }) => mask));
    return descendants.filter(({ needs }) => (needs & among) === 0n);
  }

  /** No other task may lie on a path between two of them. */
  merge(parts: readonly Task[]): Task {
    const mask = union(parts.map((part) => part.mask));
    const merged: Task = {
      members: parts.flatMap(({ members }) => members).sort((a, b) => a - b),
      mask,
      cycles: sum(parts.map(({ cycles }) => cycles)),
      needs: union(parts.map(({ needs }) => needs)) & ~mask,
    };
    const place = this.tasks.findIndex((task) => parts.includes(task));
    const others = this.tasks.filter((task) => !parts.includes(task));
    for (const other of others) if (precedes(merged, other)) other.needs |= mask | merged.needs;
    const goesFirst = (task: Task, index: number) => index < place || precedes(task, merged);
    const rest = others.filter((task, index) => !goesFirst(task, index));
    this.tasks = [...others.filter(goesFirst), merged, ...rest];
    return merged;
  }

  remove(task: Task): void {
    this.tasks = this.tasks.filter((other) => other !== task);
  }

  /** Merges each task with its only predecessor, if it is that one's only successor. */
  mergeChains(): void {
    for (const task of this.tasks) {
      const [before, another] = this.predecessors(task);
      if (before && !another && this.successors(before).length === 1) this.merge([before, task]);
    }
  }

  /** Cuts the graph wherever all that is behind waits for all that is ahead. */
  stages(): TaskGraph[] {
    const stages: TaskGraph[] = [];
    let start = 0;
    for (let end = 1; end <= this.tasks.length; end++) {
      const ahead = this.tasks.slice(start, end);
      const waits = (later: Task) => ahead.every((task) => precedes(task, later));
      if (!this.tasks.slice(end).every(waits)) continue;
      stages.push(new TaskGraph(ahead));
      start = end;
    }
    return stages;
  }

  /** For each task, the heaviest path from its start to the graph's end. */
  tails(): Map<Task, number> {
    const tails = new Map<Task, number>();
    for (const task of this.tasks.toReversed()) {
      const later = [...tails].map(([other, tail]) => (precedes(task, other) ? tail : 0));
      tails.set(task, task.cycles + Math.max(0, ...later));
    }
    return tails;
  }

  /** The same from the graph's start to each task's end. */
  heads(): Map<Task, number> {
    const heads = new Map<Task, number>();
    for (const task of this.tasks) {
      const earlier = [...heads].map(([other, head]) => (precedes(other, task) ? head : 0));
      heads.set(task, task.cycles + Math.max(0, ...earlier));
    }
    return heads;
  }

  /** The length of a list schedule, by longest path first, in which forks and joins are free. */
  idealTime(cores: number): number {
    const tails = this.tails();
    const waiting = new Set(
      this.tasks.toSorted((a, b) => (tails.get(b) ?? 0) - (tails.get(a) ?? 0)),
    );
    const running = new Map<Task, number>();
    let now = 0;
    while (waiting.size + running.size > 0) {
      const unfinished = union([...waiting, ...running.keys()].map(({ mask }) => mask));
      for (const task of waiting) {
        if (running.size >= cores || task.needs & unfinished) continue;
        waiting.delete(task);
        running.set(task, now + task.cycles);
      }
      now = Math.min(...running.values());
      for (const [task, end] of running) if (end === now) running.delete(task);
    }
    return now;
  }
}

export function union(masks: readonly bigint[]): bigint {
  return masks.reduce((all, mask) => all | mask, 0n);
}
