/** The state of the reference engine that outlives a thread: each core's, and what they share. */
import type { Job } from "../engine.ts";
import { Host } from "../host/index.ts";
import { GUEST_BYTES } from "../loader/address-space.ts";
import { Memory } from "../loader/memory.ts";
import { BudgetSpent } from "../stops.ts";
import type { StackFrame } from "../types.ts";
import { Accounts, Clock } from "./clock.ts";
import { Operations } from "./operations.ts";
import { Pipeline } from "./pipeline.ts";
import { Profiler } from "./profiler.ts";
import { SharedMemory } from "./shared-memory.ts";

export interface Core {
  readonly pipeline: Pipeline | undefined;
  readonly operations: Operations;
  readonly stackBottom: number;
  stackPointer: number;
  depth: number;
}

export class Chip {
  readonly memory: Memory;
  readonly host: Host;
  readonly profiler: Profiler | undefined;
  readonly cores: readonly Core[];
  instructions = 0;
  namedActivations = 0n;
  /** The thread that runs, or ran last. */
  running: { callStack(): StackFrame[] } | undefined;

  constructor(readonly job: Job) {
    const { image, timing, observer } = job;
    this.memory = new Memory(new SharedArrayBuffer(GUEST_BYTES), image);
    observer?.loaded?.(image, this.memory);
    this.host = new Host(this.memory, job.input);
    this.profiler = job.profiling ? new Profiler() : undefined;
    const accounts = new Accounts();
    const shared = timing && new SharedMemory(timing.timetable.machine, image.stacks.length);
    this.cores = image.stacks.map(({ top, bottom }, id) => {
      const clock = new Clock(accounts, id === 0 ? timing?.tracer : undefined);
      const pipeline = timing && shared && new Pipeline(timing, clock, shared);
      const operations = new Operations(image, this.memory, pipeline, observer);
      return { pipeline, operations, stackBottom: bottom, stackPointer: top, depth: 0 };
    });
  }

  checkBudget({ pipeline }: Core): void {
    if ((pipeline?.clock.now ?? this.instructions) > this.job.budget) throw new BudgetSpent(false);
  }
}
