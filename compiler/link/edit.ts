import { Builder } from "../ir/builder.ts";
import { newBlock } from "../ir/function.ts";
import type { Block, Fn, Instr } from "../ir/ir.ts";

/**
 * Takes each chosen instruction out of a function in plain form, and moves what followed it to a
 * new block. `replace` must end the old block, and gives any blocks that it made.
 */
export function splitAt(
  fn: Fn,
  chosen: (instr: Instr) => boolean,
  replace: (code: Builder, instr: Instr, rest: Block) => Block[] | undefined,
): void {
  fn.blocks = fn.blocks.flatMap((block) => {
    if (!block.instrs.some(chosen)) return block;
    const blocks = [block];
    let current = block;
    for (const instr of block.instrs.splice(0)) {
      if (!chosen(instr)) {
        current.instrs.push(instr);
        continue;
      }
      const code = new Builder(fn, current.instrs);
      code.position = instr.position;
      current = newBlock(fn);
      blocks.push(...(replace(code, instr, current) ?? []), current);
    }
    return blocks;
  });
}
