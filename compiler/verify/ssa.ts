/** The invariants of static single assignment. */
import { Dominators } from "../analysis/dominators.ts";
import { phis, predecessors } from "../ir/cfg.ts";
import { entryBlock } from "../ir/function.ts";
import { isReg } from "../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../ir/ir.ts";
import { at } from "../ir/support.ts";
import { invalid } from "./invalid.ts";

/** By register: the block that defines it, and the instruction's index there, or -1. */
interface Places {
  readonly blocks: (Block | undefined)[];
  readonly indices: Int32Array;
}

export function checkSsa(fn: Fn): void {
  const { blocks, indices } = findDefinitions(fn);
  const preds = predecessors(fn);
  const dominators = new Dominators(fn, preds);
  const isAvailable = (reg: Reg, block: Block, index: number): boolean => {
    const home = blocks[reg];
    if (!home || !dominators.isReachable(block)) return home !== undefined;
    return home === block ? at(indices, reg) < index : dominators.dominates(home, block);
  };
  for (const block of fn.blocks) {
    const phiCount = phis(block).length;
    block.instrs.forEach((instr, index) => {
      const { op, args, incoming } = instr;
      if (instr.guard !== undefined || instr.mode) {
        invalid(fn, block, instr, "SSA has no predication");
      }
      if (op === "phi" && index >= phiCount) {
        invalid(fn, block, instr, "a phi follows another operation");
      }
      if (op === "phi" && !coversExactly(instr, at(preds, block.id))) {
        invalid(fn, block, instr, "its inputs do not match the block's predecessors");
      }
      for (let i = 0; i < args.length; i++) {
        const arg = args[i];
        const from = incoming?.[i];
        if (isReg(arg) && !isAvailable(arg, from ?? block, from ? from.instrs.length : index)) {
          invalid(fn, block, instr, `no definition of %${arg} dominates this use`);
        }
      }
    });
  }
}

function findDefinitions(fn: Fn): Places {
  const blocks = new Array<Block | undefined>(fn.regTypes.length);
  const indices = new Int32Array(fn.regTypes.length).fill(-1);
  for (const param of fn.params) blocks[param] = entryBlock(fn);
  for (const block of fn.blocks) {
    block.instrs.forEach((instr, index) => {
      for (const dest of instr.dests) {
        if (blocks[dest]) invalid(fn, block, instr, `%${dest} is defined twice`);
        blocks[dest] = block;
        indices[dest] = index;
      }
    });
  }
  return { blocks, indices };
}

function coversExactly({ incoming = [] }: Instr, preds: readonly Block[]): boolean {
  const named = new Set(incoming);
  return incoming.length === preds.length && preds.every((pred) => named.has(pred));
}
