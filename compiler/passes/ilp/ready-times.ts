/** A rough clock for passes that run before the scheduler. It counts latencies, and no resources. */
import { isReg } from "../../ir/instr.ts";
import type { Fn, Instr, MemoryAccess, Operand, Reg } from "../../ir/ir.ts";
import { mayAlias } from "../../ir/memory.ts";
import { isExit } from "../../ir/ops.ts";
import { resultLatency } from "../../target/latency.ts";
import type { Machine } from "../../target/machine.ts";
import { opClass } from "../../target/op-class.ts";
import { BUNDLE_SLOTS } from "../../target/ports.ts";

/** Older stores are taken to delay no load. */
const RECENT_STORES = 16;

export function issueWidth(machine: Machine): number {
  return machine.issue.bundles * BUNDLE_SLOTS;
}

/** When each register is ready, if every instruction of a block issues as soon as it can. */
export class ReadyTimes {
  private readonly ready = new Map<Reg, number>();
  private readonly stores: { memory: MemoryAccess; done: number }[] = [];
  private belowExits = 0;
  private belowCalls = 0;
  /** When the last result so far is ready. */
  latest = 0;

  constructor(
    private readonly fn: Fn,
    private readonly machine: Machine,
  ) {}

  of(operand: Operand | undefined): number {
    return isReg(operand) ? (this.ready.get(operand) ?? 0) : 0;
  }

  /** When the instruction could issue but for its guard. */
  operands({ op, args, memory }: Instr): number {
    let start = op === "store" ? this.belowExits : this.belowCalls;
    for (const arg of args) start = Math.max(start, this.of(arg));
    if (op !== "load" || !memory) return start;
    const store = this.stores.findLast((earlier) => mayAlias(earlier.memory, memory));
    return Math.max(start, store?.done ?? 0);
  }

  /** Returns when the instruction's results are ready. */
  issue(instr: Instr): number {
    const { op, memory } = instr;
    const start = Math.max(this.operands(instr), this.of(instr.guard));
    const done = start + resultLatency(this.machine, instr, opClass(instr, this.fn.regTypes));
    this.latest = Math.max(this.latest, done);
    // A branch issues in the cycle of its compare.
    if (isExit(instr)) this.belowExits = Math.max(this.belowExits, start);
    if (op === "call") this.belowCalls = this.belowExits = this.latest;
    // A store under a guard may be on another path.
    if (op === "store" && memory && instr.guard === undefined) {
      if (this.stores.length > RECENT_STORES) this.stores.shift();
      this.stores.push({ memory, done });
    }
    for (const dest of instr.dests) this.ready.set(dest, op === "call" ? this.latest : done);
    return done;
  }
}
