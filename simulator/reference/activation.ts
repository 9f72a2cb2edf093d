import { entryBlock } from "../../compiler/ir/function.ts";
import type { Bits, Block, Instr, Reg } from "../../compiler/ir/ir.ts";
import { at } from "../../compiler/ir/support.ts";
import type { OpClass } from "../../compiler/target/op-class.ts";
import { ROTATING_PREDICATES, survivesCalls } from "../../compiler/target/registers.ts";
import type { Routine } from "../loader/routine.ts";

export interface Value {
  readonly bits: Bits;
  readonly poisoned: boolean;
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
  readonly pending = new Map<Reg, { readonly producer: OpClass; readonly ready: number }>();
  readonly poisonedSpills = new Set<number>();
  private readonly values = new Map<Reg, Value>();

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
    for (const ring of this.routine.rotating) {
      rotateEntries(this.values, ring);
      rotateEntries(this.pending, ring);
    }
    this.values.delete(ROTATING_PREDICATES.first);
    this.pending.delete(ROTATING_PREDICATES.first);
  }
}

function rotateEntries<T>(entries: Map<Reg, T>, ring: readonly Reg[]): void {
  const old = ring.map((reg) => entries.get(reg));
  old.forEach((entry, index) => {
    const to = at(ring, (index + 1) % ring.length);
    if (entry === undefined) entries.delete(to);
    else entries.set(to, entry);
  });
}
