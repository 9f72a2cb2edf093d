import { Builder } from "../ir/builder.ts";
import type { Block, Fn, Instr } from "../ir/ir.ts";

/**
 * Rebuilds every block. `replace` emits what should stand before an instruction, at that
 * instruction's source position, and returns "drop" if it should not be kept after them.
 */
export function rewriteInstrs(
  fn: Fn,
  replace: (instr: Instr, builder: Builder, block: Block) => "drop" | undefined,
): void {
  for (const block of fn.blocks) {
    const builder = new Builder(fn);
    for (const instr of block.instrs) {
      builder.position = instr.position;
      if (replace(instr, builder, block) !== "drop") builder.instrs.push(instr);
    }
    block.instrs = builder.instrs;
  }
}

/** Each register's defining instruction, in SSA. Parameters have none. */
export function definitionTable(fn: Fn): (Instr | undefined)[] {
  const table = new Array<Instr | undefined>(fn.regTypes.length).fill(undefined);
  for (const block of fn.blocks) {
    for (const instr of block.instrs) for (const dest of instr.dests) table[dest] = instr;
  }
  return table;
}
