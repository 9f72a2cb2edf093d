import { Builder } from "../ir/builder.ts";
import { isReg } from "../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Reg } from "../ir/ir.ts";
import type { Op } from "../ir/ops.ts";

/**
 * Rebuilds every block. `replace` emits what should stand before an instruction, at that
 * instruction's source position, and returns "drop" if it should not be kept after them.
 */
export function rewriteInstrs(fn: Fn, replace: Replace): void {
  for (const block of fn.blocks) rewriteBlock(fn, block, replace);
}

/** As `rewriteInstrs`, for a `replace` that has nothing to do in a block without one of two operations. */
export function rewriteOps(fn: Fn, one: Op, other: Op, replace: Replace): void {
  for (const block of fn.blocks) {
    if (block.instrs.some(({ op }) => op === one || op === other)) rewriteBlock(fn, block, replace);
  }
}

type Replace = (instr: Instr, builder: Builder, block: Block) => "drop" | undefined;

export function rewriteBlock(fn: Fn, block: Block, replace: Replace): void {
  const builder = new Builder(fn);
  for (const instr of block.instrs) {
    builder.position = instr.position;
    if (replace(instr, builder, block) !== "drop") builder.instrs.push(instr);
  }
  block.instrs = builder.instrs;
}

/** A test of whether an instruction reads or writes one of these registers. */
export function mentioning(fn: Fn, regs: Iterable<Reg>): (instr: Instr) => boolean {
  const isListed = new Uint8Array(fn.regTypes.length);
  for (const reg of regs) isListed[reg] = 1;
  const isOne = (operand: Operand | undefined) => isReg(operand) && isListed[operand] === 1;
  return ({ guard, args, dests }) => args.some(isOne) || dests.some(isOne) || isOne(guard);
}

/** Leaves the old list as it was, for whoever else holds it. */
export function renameDests(instr: Instr, rename: (reg: Reg) => Reg): void {
  const { dests } = instr;
  const first = dests[0];
  if (first === undefined) return;
  const name = rename(first);
  const second = dests[1];
  if (second !== undefined) instr.dests = [name, rename(second)];
  else if (name !== first) instr.dests = [name];
}

/** Each register's defining instruction, in SSA. Parameters have none. */
export function definitionTable(fn: Fn): (Instr | undefined)[] {
  const table = new Array<Instr | undefined>(fn.regTypes.length);
  for (const block of fn.blocks) {
    for (const instr of block.instrs) for (const dest of instr.dests) table[dest] = instr;
  }
  return table;
}
