import type { Block, Fn, Instr } from "../ir/ir.ts";
import { printInstr } from "../ir/text/print.ts";

/** A broken invariant: the compiler's fault after a pass, the user's in text that they wrote. */
export class InvalidIr extends Error {
  override readonly name = "InvalidIr";
}

export function invalid(fn: Fn, block: Block, instr: Instr | undefined, problem: string): never {
  const detail = instr ? `\n  ${printInstr(fn, instr)}` : "";
  throw new InvalidIr(`@${fn.name}, b${block.id}: ${problem}${detail}`);
}
