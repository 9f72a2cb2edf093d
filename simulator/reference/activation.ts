import { entryBlock } from "../../compiler/ir/function.ts";
import type { Bits, Block, Instr, Reg } from "../../compiler/ir/ir.ts";
import type { OpClass } from "../../compiler/target/op-class.ts";
import { survivesCalls } from "../../compiler/target/registers.ts";
import type { Routine } from "../loader/routine.ts";
import type { Issued } from "../timing/tracer.ts";

export interface Value {
  readonly bits: Bits;
  readonly poisoned: boolean;
}

interface Result {
  readonly producer: OpClass;
  readonly ready: number;
  /** In a traced run. */
  readonly issued: Issued | undefined;
}

export function clean(bits: Bits): Value {
  return { bits, poisoned: false };
}

const ZERO = clean(0n);
export const POISON: Value = { bits: 0n, poisoned: true };

/** One call of a function: its registers, and how far it has come. */
export class Activation {
  block: Block;
  /** What is left of the block. */
  upcoming: Iterator<Instr> = [].values();
  /** The instruction that is executing, or the call that has yet to return. */
  instr: Instr | undefined;
  /** The scoreboard of a timed run: when each register's latest result is ready. */
  pending = new Map<Reg, Result>();
  /** What a `longjmp` knows it by, once it has called `setjmp`. */
  name: Bits | undefined;
  readonly poisonedSpills = new Set<number>();
  private values = new Map<Reg, Value>();

  /** The frame lies just below `entryStackPointer`. */
  constructor(
    readonly routine: Routine,
    readonly entryStackPointer: number,
  ) {
    this.block = entryBlock(routine.fn);
  }

  get frameBase(): number {
    return this.entryStackPointer - this.routine.frame.size;
  }

  read(reg: Reg): Value {
    return this.values.get(reg) ?? ZERO;
  }

  write(reg: Reg, value: Value): void {
    this.values.set(reg, value);
  }

  allows(guard: Reg | undefined): boolean {
    return guard === undefined || this.read(guard).bits !== 0n;
  }

  /** Poisons what the calling convention lets a callee destroy, so that relying on it shows. */
  loseScratchRegisters(): void {
    const { allocated, registers, locals } = this.routine;
    if (!allocated) return;
    for (const reg of registers) if (!survivesCalls(reg, locals)) this.write(reg, POISON);
  }

  rotate(): void {
    this.values = rotated(this.values, this.routine);
    this.pending = rotated(this.pending, this.routine);
  }
}

export function rotated<T>(entries: ReadonlyMap<Reg, T>, { rotation }: Routine): Map<Reg, T> {
  const moved = new Map<Reg, T>();
  for (const [reg, entry] of entries) {
    const to = rotation.has(reg) ? rotation.get(reg) : reg;
    if (to !== undefined) moved.set(to, entry);
  }
  return moved;
}
