/** The invariants of static single assignment. */
import { Dominators } from "../analysis/dominators.ts";
import { phis, predecessors } from "../ir/cfg.ts";
import { entryBlock } from "../ir/function.ts";
import { isReg } from "../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../ir/ir.ts";
import { at } from "../ir/support.ts";
import { invalid } from "./invalid.ts";

interface Place {
  readonly block: Block;
  readonly index: number;
}

export function checkSsa(fn: Fn): void {
  const definitions = findDefinitions(fn);
  const preds = predecessors(fn);
  const dominators = new Dominators(fn, preds);
  const isAvailable = (reg: Reg, { block, index }: Place): boolean => {
    const definition = definitions.get(reg);
    if (!definition || !dominators.isReachable(block)) return definition !== undefined;
    if (definition.block === block) return definition.index < index;
    return dominators.dominates(definition.block, block);
  };
  for (const block of fn.blocks) {
    const phiCount = phis(block).length;
    for (const [index, instr] of block.instrs.entries()) {
      const fail = (problem: string) => invalid(fn, block, instr, problem);
      if (instr.guard !== undefined || instr.mode) fail("SSA has no predication");
      if (instr.op === "phi" && index >= phiCount) fail("a phi follows another operation");
      if (instr.op === "phi" && !coversExactly(instr, at(preds, block.id))) {
        fail("its inputs do not match the block's predecessors");
      }
      instr.args.forEach((arg, i) => {
        const from = instr.incoming?.[i];
        const use = from ? { block: from, index: from.instrs.length } : { block, index };
        if (isReg(arg) && !isAvailable(arg, use))
          fail(`no definition of %${arg} dominates this use`);
      });
    }
  }
}

function findDefinitions(fn: Fn): Map<Reg, Place> {
  const definitions = new Map(fn.params.map((reg) => [reg, { block: entryBlock(fn), index: -1 }]));
  for (const block of fn.blocks) {
    for (const [index, instr] of block.instrs.entries()) {
      for (const dest of instr.dests) {
        if (definitions.has(dest)) invalid(fn, block, instr, `%${dest} is defined twice`);
        definitions.set(dest, { block, index });
      }
    }
  }
  return definitions;
}

function coversExactly({ incoming = [] }: Instr, preds: readonly Block[]): boolean {
  const named = new Set(incoming);
  return incoming.length === preds.length && preds.every((pred) => named.has(pred));
}
