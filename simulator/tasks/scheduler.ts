/**
 * Gives tasks to cores, as docs/multicore.md describes. Events happen in the order of their cycles. A
 * strand is simulated whole when it starts, but its fork or end takes effect only in its own cycle.
 */
import type { Instr } from "../../compiler/ir/ir.ts";
import { at, must } from "../../compiler/ir/support.ts";
import type { Machine } from "../../compiler/target/machine.ts";
import type { Timing } from "../engine.ts";
import { Exit, Trap } from "../host/index.ts";
import { taskStackBytes } from "../loader/address-space.ts";
import { BudgetSpent, CAUSES, taskStackOverflow } from "../stops.ts";
import type { TaskLog } from "../timing/task-log.ts";
import { Deque, type Queued } from "./deque.ts";
import { type Fork, released, type Thread } from "./thread.ts";

const NEVER = Number.POSITIVE_INFINITY;

interface Runner {
  readonly thread: Thread;
  /** Which task it is, unless it is the program itself. */
  readonly task: Queued<Join> | undefined;
}

/** A fork whose parent waits. */
interface Join {
  readonly fork: Fork;
  readonly parent: Runner;
  unfinished: number;
  /** A bit for each task that has finished, if they have an order. */
  finished: bigint;
}

class Core {
  /** It is busy until this cycle. */
  now = 0;
  readonly deque = new Deque<Join>();
  /** The forks on its stack, innermost last. Only that one can go on. */
  readonly waiting: Join[] = [];
  /** The strand that ends at `now`, and its fork unless the thread ends too. */
  strand: { readonly runner: Runner; readonly fork: Fork | undefined } | undefined;

  constructor(readonly id: number) {}

  get canJoin(): boolean {
    const { waiting } = this;
    return waiting.length > 0 && waiting[waiting.length - 1]?.unfinished === 0;
  }

  get hasWork(): boolean {
    return this.strand !== undefined || this.deque.size > 0 || this.canJoin;
  }
}

export class Scheduler {
  private readonly cores: readonly Core[];
  private readonly costs: Machine["tasks"];
  private readonly log: TaskLog;
  /** The cycle of the latest event. */
  private now = 0;

  constructor(private readonly timing: Timing) {
    const { cores, tasks } = timing.timetable.machine;
    this.cores = Array.from({ length: cores }, (_, id) => new Core(id));
    this.costs = tasks;
    this.log = timing.meter.tasks;
  }

  /** Returns only if the program's entry function does. */
  run(main: Thread): void {
    this.execute(at(this.cores, 0), { thread: main, task: undefined });
    for (;;) {
      const core = this.advance();
      const { strand } = core;
      core.strand = undefined;
      if (!strand) this.dispatch(core);
      else if (strand.fork) this.fork(core, strand.runner, strand.fork);
      else if (strand.runner.task) this.finish(core, strand.runner.task);
      else return;
    }
  }

  /** Moves on to the next event. Among equals, a thief comes last, and the lowest core first. */
  private advance(): Core {
    const { cores } = this;
    let loot = this.costs.scheduler === "steal" ? undefined : NEVER;
    let next: Core | undefined;
    let least = NEVER;
    // Small tasks make this the hottest loop of a run, so it takes no iterator.
    for (let id = 0; id < cores.length; id++) {
      const core = must(cores[id], "core");
      let rank = Math.max(core.now, this.now);
      if (rank >= least) continue;
      if (!core.hasWork) {
        loot ??= this.victim().deque.since;
        rank = Math.max(rank, loot) + 0.5;
        if (rank >= least) continue;
      }
      next = core;
      least = rank;
    }
    if (!next) throw this.endOfTrace();
    this.now = Math.floor(least);
    return next;
  }

  /** Every core is past the end of a trace, or waits for one that is. */
  private endOfTrace(): BudgetSpent {
    const first = at(this.cores, 0);
    const call = first.waiting.at(-1)?.fork.call;
    if (call && first.now < NEVER) this.idleUntil(first, NEVER, call);
    return new BudgetSpent(false);
  }

  /** The core with the oldest task. */
  private victim(): Core {
    return this.cores.reduce((best, core) => (core.deque.since < best.deque.since ? core : best));
  }

  private fork(core: Core, parent: Runner, fork: Fork): void {
    const join = { fork, parent, unfinished: fork.count, finished: 0n };
    core.waiting.push(join);
    this.log.count("forks");
    if (fork.order) this.spawnEach(core, join, released(fork.order, 0n));
    else if (fork.count > 0) this.spawn(core, join, 0, fork.count - 1);
  }

  private finish(core: Core, { join, index }: Queued<Join>): void {
    const { fork, finished } = join;
    join.unfinished--;
    if (!fork.order) return;
    join.finished |= 1n << BigInt(index);
    this.spawnEach(core, join, released(fork.order, join.finished, finished));
  }

  private spawnEach(core: Core, join: Join, indices: readonly number[]): void {
    for (const index of indices.toReversed()) this.spawn(core, join, index, index);
  }

  private spawn(core: Core, join: Join, lowest: number, highest: number): void {
    const step = this.costs.spawnCycles;
    core.deque.push({ join, lowest, highest, since: core.now + step, step });
    this.pay(core, (highest - lowest + 1) * step, join.fork.call, "spawns tasks");
  }

  /** A free core goes on after its innermost fork, or else takes its newest task, or else steals. */
  private dispatch(core: Core): void {
    if (core.canJoin) {
      const { fork, parent } = must(core.waiting.pop(), "fork");
      this.idleUntil(core, this.now, fork.call);
      this.deal(core);
      this.pay(core, this.costs.joinCycles, fork.call, "joins its tasks");
      this.execute(core, parent);
    } else if (core.deque.size > 0) {
      const task = core.deque.takeNewest();
      this.deal(core);
      this.start(core, task);
    } else {
      const task = this.victim().deque.takeOldest();
      const { call } = task.join.fork;
      this.idleUntil(core, this.now, call);
      this.pay(core, this.costs.stealCycles, call, "steals a task");
      this.log.count("steals");
      this.start(core, task);
    }
  }

  /** Under `signal`, shares a core's tasks evenly with the idle cores, in one message to each. */
  private deal(sender: Core): void {
    const { scheduler, signalCycles } = this.costs;
    if (scheduler !== "signal") return;
    const idle = this.cores.filter(
      (core) => core !== sender && !core.hasWork && core.now <= this.now,
    );
    for (const [served, receiver] of idle.entries()) {
      const { deque } = sender;
      if (deque.size === 0) return;
      const share = Math.max(1, Math.floor((deque.size + 1) / (idle.length - served + 1)));
      const tasks = Array.from({ length: share }, () => deque.takeOldest());
      const { call } = at(tasks, 0).join.fork;
      this.pay(sender, signalCycles, call, "sends tasks to another core");
      this.idleUntil(receiver, sender.now, call);
      this.pay(receiver, signalCycles, call, "receives tasks");
      for (const { join, index } of tasks) {
        receiver.deque.push({ join, lowest: index, highest: index, since: receiver.now, step: 0 });
        this.log.count("steals");
      }
    }
  }

  private start(core: Core, task: Queued<Join>): void {
    const { fork, parent } = task.join;
    this.log.started(core.id);
    this.execute(core, { thread: parent.thread.spawn(fork, task.index, core.id), task });
  }

  private execute(core: Core, runner: Runner): void {
    const { thread, task } = runner;
    this.log.beginStrand(core.id, core.now, task !== undefined);
    try {
      core.strand = { runner, fork: thread.run(core.now) };
    } catch (error) {
      if (error instanceof Exit && task) throw this.exitedOn(core, thread, error);
      // A trace needs the other cores to reach the end of its range too.
      if (!(error instanceof BudgetSpent && this.timing.tracer)) throw this.explained(error, core);
      core.now = NEVER;
      return;
    }
    core.now = thread.cycle;
    this.log.endStrand(core.now);
  }

  /** Strands are simulated whole, so the run lasts until all that have begun are over. */
  private exitedOn(core: Core, thread: Thread, exit: Exit): Exit | BudgetSpent {
    core.now = thread.cycle;
    this.log.endStrand(core.now);
    const end = Math.max(...this.cores.map(({ now }) => now));
    if (end === NEVER) return this.endOfTrace();
    const first = at(this.cores, 0);
    const { fork, parent } = at(first.waiting, 0);
    this.idleUntil(first, end, fork.call);
    parent.thread.skipTo(end);
    this.log.beginStrand(first.id, end, false);
    return exit;
  }

  private explained(error: unknown, { id }: Core): unknown {
    if (id === 0 || !(error instanceof Trap) || error.message !== CAUSES.stackOverflow)
      return error;
    return new Trap(taskStackOverflow(id, taskStackBytes(this.cores.length)));
  }

  private pay(core: Core, cycles: number, call: Instr, cause: string): void {
    this.log.overhead(core.id, core.now, cycles, call);
    if (core.id === 0) this.timing.tracer?.stalled(call, cycles, "taskOverhead", cause);
    core.now += cycles;
  }

  private idleUntil(core: Core, cycle: number, call: Instr): void {
    if (core.id === 0)
      this.timing.tracer?.stalled(call, cycle - core.now, "idle", "waits for tasks");
    core.now = cycle;
  }
}
