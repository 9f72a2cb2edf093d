/** Finds the loops that can only spend the budget, so that a run need not wait for that. */
import { isSymbol } from "../../compiler/ir/instr.ts";
import type { Block, Fn, Instr, Operand } from "../../compiler/ir/ir.ts";
import { isTerminator, mayTrap, OPS } from "../../compiler/ir/ops.ts";
import { append } from "../../compiler/ir/support.ts";

/** The blocks from which no path reaches a call, a return or anything that may trap. */
export function endlessBlocks({ blocks }: Fn): Set<Block> {
  const sources = new Map<Block, Block[]>();
  const escaping = new Set<Block>();
  blocks.forEach((block, place) => {
    if (mayEscape(block)) escaping.add(block);
    for (const { targets } of block.instrs) {
      for (const target of targets) append(sources, target, block);
    }
    if (block.instrs.some(isTerminator)) return;
    const next = blocks[place + 1];
    if (next) append(sources, next, block);
    else escaping.add(block);
  });
  for (const block of escaping) for (const source of sources.get(block) ?? []) escaping.add(source);
  return new Set(blocks.filter((block) => !escaping.has(block)));
}

function mayEscape({ instrs }: Block): boolean {
  const slotAddresses = new Set<Operand | undefined>();
  return instrs.some((instr) => {
    const [address] = instr.args;
    const isVariable = slotAddresses.has(address) || (address !== undefined && isSymbol(address));
    for (const dest of instr.dests) {
      if (instr.op === "frame" && instr.guard === undefined) slotAddresses.add(dest);
      else slotAddresses.delete(dest);
    }
    return OPS[instr.op].kind === "memory" ? !isVariable : !staysInside(instr);
  });
}

function staysInside(instr: Instr): boolean {
  return ["jump", "branch", "switch", "phi", "nop"].includes(instr.op) || !mayTrap(instr);
}
