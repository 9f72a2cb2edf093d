/** Finds the loops that can only spend the budget, so that a run need not wait for that. */
import { isSymbol } from "../../compiler/ir/instr.ts";
import type { Block, Fn, Instr, Operand } from "../../compiler/ir/ir.ts";
import { isTerminator, mayTrap, OPS } from "../../compiler/ir/ops.ts";
import { append } from "../../compiler/ir/support.ts";
import { STACK_POINTER } from "../../compiler/target/registers.ts";

/** The blocks from which no path reaches a call, a return or anything that may trap. */
export function endlessBlocks({ blocks }: Fn, allocated: boolean): Set<Block> {
  const sources = new Map<Block, Block[]>();
  const escaping = new Set<Block>();
  blocks.forEach((block, place) => {
    if (mayEscape(block, allocated)) {
      escaping.add(block);
      return;
    }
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

/** An access cannot trap if the block itself takes its address from a variable. */
function mayEscape({ instrs }: Block, allocated: boolean): boolean {
  const addresses = new Set<Operand>(allocated ? [STACK_POINTER] : []);
  return instrs.some((instr) => {
    const { op, args, dests, guard } = instr;
    if (op === "nop") return false;
    const { 0: base = 0n, 1: offset = 0n } = args;
    const isVariable = addresses.has(base) || isSymbol(base);
    const derives = op === "frame" || (isVariable && (op === "mov" || op === "add"));
    for (const dest of dests) {
      if (derives && guard === undefined && typeof offset === "bigint") addresses.add(dest);
      else addresses.delete(dest);
    }
    return OPS[op].kind === "memory" ? !isVariable || steps(instr) : !staysInside(instr);
  });
}

/** An access with post-increment walks through memory. */
function steps({ op, dests }: Instr): boolean {
  return dests.length > (op === "load" ? 1 : 0);
}

function staysInside(instr: Instr): boolean {
  const { op } = instr;
  return op === "jump" || op === "branch" || op === "switch" || op === "phi" || !mayTrap(instr);
}
