/** Copying code. Every duplicating pass goes through here, so tags and weights stay right. */
import { makeFunction, newBlock } from "./function.ts";
import { copyInstr } from "./instr.ts";
import type { Block, Fn, Program } from "./ir.ts";
import { must } from "./support.ts";

export function scaleWeights(block: Block, factor: number): void {
  block.weight *= factor;
  for (const instr of block.instrs) {
    if (instr.weights.length > 0) instr.weights = instr.weights.map((weight) => weight * factor);
  }
}

/** The share of a block's weight that `part` is, between 0 and 1. */
export function shareOf(part: number, block: Block): number {
  return block.weight > 0 ? Math.min(1, part / block.weight) : 0;
}

/**
 * Copies `blocks` for use in `into`, and returns each original's copy, not yet placed in the layout.
 * Edges and phi inputs among them lead to the copies; registers and slots stay as they were. The
 * copies take `share` of every weight, and the originals keep the rest.
 */
export function cloneBlocks(into: Fn, blocks: readonly Block[], share: number): Map<Block, Block> {
  const copies = copyBlocks(blocks, (block) => newBlock(into, block.weight));
  for (const [original, copy] of copies) {
    scaleWeights(copy, share);
    scaleWeights(original, 1 - share);
  }
  return copies;
}

export function cloneFunction(fn: Fn): Fn {
  const copies = copyBlocks(fn.blocks, ({ id, weight }) => ({ id, instrs: [], weight }));
  return Object.assign(makeFunction(fn.name, fn.returnType), fn, {
    attributes: fn.attributes.slice(),
    params: fn.params.slice(),
    blocks: [...copies.values()],
    slots: fn.slots.slice(),
    regTypes: fn.regTypes.slice(),
  });
}

export function cloneProgram(program: Program): Program {
  return {
    functions: program.functions.map(cloneFunction),
    globals: program.globals.map((global) => ({ ...global })),
  };
}

/** As `cloneBlocks`, into the blocks that `make` gives, and with no change to any weight. */
export function copyBlocks(
  blocks: readonly Block[],
  make: (block: Block) => Block,
): Map<Block, Block> {
  const copies = new Map<Block, Block>();
  for (const block of blocks) copies.set(block, make(block));
  const redirect = (list: Block[]): void => {
    list.forEach((block, i) => {
      list[i] = copies.get(block) ?? block;
    });
  };
  copies.forEach((copy, original) => {
    const instrs = original.instrs.slice();
    for (let i = 0; i < instrs.length; i++) {
      const instr = copyInstr(must(instrs[i], "instruction"));
      if (instr.targets.length > 0) redirect(instr.targets);
      if (instr.incoming) redirect(instr.incoming);
      instrs[i] = instr;
    }
    copy.instrs = instrs;
  });
  return copies;
}
