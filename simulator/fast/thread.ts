/** The host's side of a thread: its place on a core's stack, and its activations while it waits. */
import type { Fork, Thread } from "../tasks/thread.ts";
import type { SavedActivation } from "./activations.ts";
import type { Execution } from "./execution.ts";

export class FastThread implements Thread {
  /** Its activations lie above this depth of its core's stack, up to `depth` while it waits. */
  floor = 0;
  depth = 0;
  /** Innermost last. */
  readonly saved: SavedActivation[] = [];

  constructor(
    private readonly execution: Execution,
    /** The core that the guest is told of, and the one whose state it uses. */
    readonly coreNumber: number,
    readonly core: number,
    readonly task?: { readonly parent: FastThread; readonly fork: Fork; readonly index: number },
  ) {}

  get cycle(): number {
    return this.execution.cycle;
  }

  skipTo(cycle: number): void {
    this.execution.switchTo(this, cycle);
  }

  run(cycle?: number): Fork | undefined {
    return this.execution.runStrand(this, cycle);
  }

  spawn(fork: Fork, index: number, core: number): Thread {
    return new FastThread(this.execution, core, this.execution.isTimed ? core : 0, {
      parent: this,
      fork,
      index,
    });
  }
}
