/** Small edits that many passes make to a function in SSA form. */
import { isReg, isSymbol, makeInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Reg, Type } from "../../ir/ir.ts";

/** Registers whose definitions have gone, and the values that take their place. */
export class Substitution {
  private readonly values: (Operand | undefined)[];
  private empty = true;

  constructor(private readonly fn: Fn) {
    this.values = new Array(fn.regTypes.length);
  }

  set(reg: Reg, value: Operand): void {
    this.values[reg] = value;
    this.empty = false;
  }

  resolve(operand: Operand): Operand {
    let value = operand;
    while (isReg(value)) {
      const next = this.values[value];
      if (next === undefined) break;
      value = next;
    }
    if (isReg(operand) && value !== operand) this.values[operand] = value;
    return value;
  }

  rewrite({ args }: Instr): void {
    if (this.empty) return;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (isReg(arg)) args[i] = this.resolve(arg);
    }
  }

  /** Rewrites every use, and removes the definitions of the replaced registers. */
  apply(): void {
    if (this.empty) return;
    removeInstrs(this.fn, (instr) => {
      const dest = instr.dests[0];
      if (dest !== undefined && this.values[dest] !== undefined) return true;
      this.rewrite(instr);
      return false;
    });
  }
}

/** Returns how many went. */
export function removeInstrs(fn: Fn, doomed: (instr: Instr) => boolean): number {
  let removed = 0;
  for (const { instrs } of fn.blocks) {
    let kept = 0;
    for (const instr of instrs) if (!doomed(instr)) instrs[kept++] = instr;
    removed += instrs.length - kept;
    if (kept < instrs.length) instrs.length = kept;
  }
  return removed;
}

export function insertBeforeExit(block: Block, instrs: readonly Instr[]): void {
  const exit = block.instrs.splice(-1);
  for (const instr of instrs.concat(exit)) block.instrs.push(instr);
}

export function insertAfterPhis(block: Block, instrs: readonly Instr[]): void {
  const start = block.instrs.findIndex((instr) => instr.op !== "phi");
  block.instrs = block.instrs.slice(0, start).concat(instrs, block.instrs.slice(start));
}

export function makePhi(type: Type, dest: Reg, incoming: Block[], args: Operand[]): Instr {
  return makeInstr("phi", type, [dest], args, { incoming });
}

/** Text that is equal for equal operands, for use in the key of a map. */
export function operandKey(operand: Operand): string {
  if (isSymbol(operand)) return `@${operand.symbol}+${operand.offset}`;
  return isReg(operand) ? `%${operand}` : `${operand}`;
}
