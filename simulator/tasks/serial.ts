/** Without timing, the tasks of a fork run one after another, each to its end, in a chosen order. */
import { must } from "../../compiler/ir/support.ts";
import type { Observer } from "../observer.ts";
import type { TaskOrder } from "../types.ts";
import { type Fork, released, type Thread } from "./thread.ts";

/** Out of order, tasks are told of different cores too, to show up any reliance on one. */
const PRETENDED_CORES = 8;

/** Picks one of so many tasks that are ready, by its place among them. */
type Choice = (ready: number) => number;

interface Tasks {
  /** The task to run now that the one before has finished; none after the last. */
  next(): number | undefined;
}

interface Waiting {
  readonly thread: Thread;
  readonly fork: Fork;
  readonly tasks: Tasks;
  /** The task that is running. */
  index: number;
}

export function runSerially(main: Thread, order: TaskOrder, observer: Observer | undefined): void {
  const choose = choiceOf(order);
  const waiting: Waiting[] = [];
  for (let thread = main; ; ) {
    const fork = thread.run();
    if (fork) {
      const tasks = order === "forward" ? new InOrder(fork) : new InChosenOrder(fork, choose);
      waiting.push({ thread, fork, tasks, index: 0 });
      observer?.forked?.(fork.call, fork.count, fork.order);
    }
    const innermost = waiting.at(-1);
    if (!innermost) return;
    if (!fork) observer?.taskEnded?.(innermost.index);
    const next = innermost.tasks.next();
    if (next === undefined) {
      waiting.pop();
      observer?.joined?.();
      thread = innermost.thread;
    } else {
      innermost.index = next;
      observer?.taskStarted?.(next);
      thread = innermost.thread.spawn(
        innermost.fork,
        next,
        order === "forward" ? 0 : next % PRETENDED_CORES,
      );
    }
  }
}

class InOrder implements Tasks {
  private started = 0;

  constructor(private readonly fork: Fork) {}

  next(): number | undefined {
    return this.started < this.fork.count ? this.started++ : undefined;
  }
}

class InChosenOrder implements Tasks {
  private readonly ready: number[];
  private finished = 0n;

  constructor(
    private readonly fork: Fork,
    private readonly choose: Choice,
  ) {
    this.ready = fork.order ? released(fork.order, 0n) : [];
    if (!fork.order) for (let index = 0; index < fork.count; index++) this.ready.push(index);
  }

  next(): number | undefined {
    const { ready } = this;
    if (ready.length === 0) return undefined;
    const place = this.choose(ready.length);
    const index = must(ready[place], "task");
    ready[place] = ready[ready.length - 1] ?? index;
    ready.pop();
    if (this.fork.order) this.release(this.fork.order, index);
    return index;
  }

  /** Readies the tasks that will be, once this one has finished. */
  private release(order: readonly bigint[], index: number): void {
    const before = this.finished;
    this.finished |= 1n << BigInt(index);
    this.ready.push(...released(order, this.finished, before));
    this.ready.sort((a, b) => a - b);
  }
}

function choiceOf(order: TaskOrder): Choice {
  if (typeof order !== "number") return (ready) => ready - 1;
  // A Weyl sequence, scrambled so that neighbouring seeds differ from their first draw.
  let state = order | 0;
  const scramble = (bits: number) => Math.imul(bits ^ (bits >>> 16), 0x45d9f3b);
  return (ready) => {
    state = (state + 0x9e3779b9) | 0;
    return Math.floor(((scramble(scramble(state)) >>> 0) / 2 ** 32) * ready);
  };
}
