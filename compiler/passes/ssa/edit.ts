/** Small edits that many passes make to a function in SSA form. */
import { phis } from "../../ir/cfg.ts";
import { isReg, isSymbol, makeInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Reg, Type } from "../../ir/ir.ts";

/** Registers whose definitions have gone, and the values that take their place. */
export class Substitution {
  /** Made on demand, since most runs of most passes replace nothing. */
  private values: (Operand | undefined)[] | undefined;

  constructor(private readonly fn: Fn) {}

  set(reg: Reg, value: Operand): void {
    this.values ??= new Array(this.fn.regTypes.length).fill(undefined);
    this.values[reg] = value;
  }

  resolve(operand: Operand): Operand {
    const { values } = this;
    if (!values || !isReg(operand)) return operand;
    let value: Operand = operand;
    while (isReg(value)) {
      const next: Operand | undefined = values[value];
      if (next === undefined) break;
      value = next;
    }
    if (value !== operand) values[operand] = value;
    return value;
  }

  rewrite({ args }: Instr): void {
    const { values } = this;
    if (!values) return;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (typeof arg === "number" && values[arg] !== undefined) args[i] = this.resolve(arg);
    }
  }

  /** Rewrites every use, and removes the definitions of the replaced registers. */
  apply(): void {
    const { values } = this;
    if (!values) return;
    for (const { instrs } of this.fn.blocks) {
      let kept = 0;
      for (const instr of instrs) {
        if (instr.dests.length > 0 && values[instr.dests[0] ?? 0] !== undefined) continue;
        this.rewrite(instr);
        instrs[kept++] = instr;
      }
      if (kept < instrs.length) instrs.length = kept;
    }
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
  if (instrs.length === 0) return;
  const exit = block.instrs.pop();
  for (const instr of instrs) block.instrs.push(instr);
  if (exit) block.instrs.push(exit);
}

export function insertAfterPhis(block: Block, instrs: readonly Instr[]): void {
  const start = block.instrs.findIndex((instr) => instr.op !== "phi");
  block.instrs = block.instrs.slice(0, start).concat(instrs, block.instrs.slice(start));
}

/** The inputs of all phis. */
export function mergedValues(fn: Fn): Set<Operand> {
  const merged = new Set<Operand>();
  for (const block of fn.blocks)
    for (const { args } of phis(block)) for (const arg of args) merged.add(arg);
  return merged;
}

export function makePhi(type: Type, dest: Reg, incoming: Block[], args: Operand[]): Instr {
  return makeInstr("phi", type, [dest], args, { incoming });
}

/** Text that is equal for equal operands, for use in the key of a map. */
export function operandKey(operand: Operand): string {
  if (isSymbol(operand)) return `@${operand.symbol}+${operand.offset}`;
  return isReg(operand) ? `%${operand}` : `${operand}`;
}
