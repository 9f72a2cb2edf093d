/** Where each register of a function in SSA form is defined, and where it is used. */
import { isReg } from "../ir/instr.ts";
import type { Block, Fn, Instr, Operand } from "../ir/ir.ts";
import { at } from "../ir/support.ts";

export class Definitions {
  private readonly instrs: (Instr | undefined)[];
  private readonly blocks: (Block | undefined)[];

  constructor(fn: Fn) {
    this.instrs = new Array(fn.regTypes.length);
    this.blocks = new Array(fn.regTypes.length);
    for (const param of fn.params) this.blocks[param] = fn.blocks[0];
    for (const block of fn.blocks) {
      for (const instr of block.instrs) if (instr.dests.length > 0) this.record(instr, block);
    }
  }

  /** The defining instruction. Constants and parameters have none. */
  of(operand: Operand | undefined): Instr | undefined {
    return isReg(operand) ? this.instrs[operand] : undefined;
  }

  /** The defining block: for a parameter, the entry. */
  blockOf(operand: Operand | undefined): Block | undefined {
    return isReg(operand) ? this.blocks[operand] : undefined;
  }

  /** Takes note of a new or moved instruction. */
  record(instr: Instr, block: Block): void {
    const { dests } = instr;
    for (let i = 0; i < dests.length; i++) {
      const dest = dests[i] ?? 0;
      this.instrs[dest] = instr;
      this.blocks[dest] = block;
    }
  }
}

/** How many operands read each register. */
export function countUses(fn: Fn): Int32Array {
  const counts = new Int32Array(fn.regTypes.length);
  for (const block of fn.blocks) {
    for (const { guard, args } of block.instrs) {
      if (guard !== undefined) counts[guard] = (counts[guard] ?? 0) + 1;
      for (let i = 0; i < args.length; i++) {
        const arg = args[i];
        if (typeof arg === "number") counts[arg] = (counts[arg] ?? 0) + 1;
      }
    }
  }
  return counts;
}

export interface Site {
  readonly instr: Instr;
  readonly block: Block;
}

/** The readers of each register, once for each operand. */
export function findUses(fn: Fn): Site[][] {
  const uses = fn.regTypes.map((): Site[] => []);
  for (const block of fn.blocks) {
    for (const instr of block.instrs) {
      const site = { instr, block };
      for (const arg of instr.args) if (isReg(arg)) at(uses, arg).push(site);
    }
  }
  return uses;
}
