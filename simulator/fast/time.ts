import { type Code, type Local, select, when } from "./wasm/code.ts";
import type { Cell } from "./wasm/memory.ts";
import { i32, i64, plus } from "./wasm/numeric.ts";

/** The later of two times. Each is evaluated twice, which the optimiser folds. */
export function later(a: Code, b: Code): Code {
  return select(i64.gt(a, b), a, b);
}

/**
 * A time held as a local plus a constant, so that the fixed steps along a block cost nothing until
 * control leaves it.
 */
export class Time {
  private offset = 0;

  constructor(private readonly local: Local) {}

  get(ahead = 0): Code {
    return plus(this.local.get, this.offset + ahead);
  }

  set(value: Code): Code {
    return this.local.set(plus(value, -this.offset));
  }

  /** Takes its value from the operand stack. */
  pop(): Code {
    return this.set([]);
  }

  /** Moves it on to `value + ahead`, if that is later. */
  raise(value: Code, ahead = 0): Code {
    return this.local.set(later(this.local.get, plus(value, ahead - this.offset)));
  }

  /** The same, adding the difference to `account`. It does not wait under a false guard. */
  waitUntil(value: Code, account: Cell, guard?: Code): Code {
    return when(this.isBefore(value, guard), [
      account.add(i64.sub(value, this.get())),
      this.set(value),
    ]);
  }

  /** The same without a branch, for a wait that the host could not predict. */
  waitEvenly(value: Code, account: Cell, guard?: Code): Code {
    const { local } = this;
    const end = plus(value, -this.offset);
    const raised = local.tee(select(this.isBefore(value, guard), end, local.get));
    return account.set(i64.add(i64.sub(account.get, local.get), raised));
  }

  /** A step on every path from here to the end of the block. */
  advance(amount: number): void {
    this.offset += amount;
  }

  /** A step within conditional code. */
  add(amount: number): Code {
    return this.local.set(plus(this.local.get, amount));
  }

  /** For a path that leaves the block: the next block expects the whole time in the local. */
  settle(): Code {
    return this.offset !== 0 && this.local.set(this.get());
  }

  beginBlock(): void {
    this.offset = 0;
  }

  private isBefore(value: Code, guard: Code): Code {
    const isLater = i64.gt(plus(value, -this.offset), this.local.get);
    return guard === undefined ? isLater : i32.and(isLater, guard);
  }
}
