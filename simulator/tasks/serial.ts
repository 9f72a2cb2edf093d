/** Without timing, the tasks of a fork run one after another, each to its end, in a chosen order. */
import { at } from "../../compiler/ir/support.ts";
import type { Observer } from "../observer.ts";
import type { TaskOrder } from "../types.ts";
import { type Fork, released, type Thread } from "./thread.ts";

/** Out of order, tasks are told of different cores too, to show up any reliance on one. */
const PRETENDED_CORES = 8;

/** Picks one of so many tasks that are ready, by its place among them. */
type Choice = (ready: number) => number;

interface Waiting {
  readonly thread: Thread;
  readonly fork: Fork;
  readonly indices: Iterator<number>;
  /** The task that is running. */
  index: number;
}

export function runSerially(main: Thread, order: TaskOrder, observer: Observer | undefined): void {
  const choose = choiceOf(order);
  const waiting: Waiting[] = [];
  for (let thread = main; ; ) {
    const fork = thread.run();
    if (fork) {
      const indices = order === "forward" ? upTo(fork.count) : inChosenOrder(fork, choose);
      waiting.push({ thread, fork, indices, index: 0 });
      observer?.forked?.(fork.call, fork.count, fork.order);
    }
    const innermost = waiting.at(-1);
    if (!innermost) return;
    if (!fork) observer?.taskEnded?.(innermost.index);
    const next = innermost.indices.next();
    if (next.done) {
      waiting.pop();
      observer?.joined?.();
      thread = innermost.thread;
    } else {
      innermost.index = next.value;
      observer?.taskStarted?.(next.value);
      thread = innermost.thread.spawn(
        innermost.fork,
        next.value,
        order === "forward" ? 0 : next.value % PRETENDED_CORES,
      );
    }
  }
}

function* upTo(count: number): Generator<number> {
  for (let index = 0; index < count; index++) yield index;
}

function* inChosenOrder({ count, order }: Fork, choose: Choice): Generator<number> {
  const ready = order ? released(order, 0n) : [...upTo(count)];
  let finished = 0n;
  while (ready.length > 0) {
    const place = choose(ready.length);
    const index = at(ready, place);
    ready[place] = at(ready, ready.length - 1);
    ready.pop();
    yield index;
    if (!order) continue;
    const before = finished;
    finished |= 1n << BigInt(index);
    ready.push(...released(order, finished, before));
    ready.sort((a, b) => a - b);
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
