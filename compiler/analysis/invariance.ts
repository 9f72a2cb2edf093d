/** Which values stay the same while a loop runs. */
import { isReg } from "../ir/instr.ts";
import type { Block, Operand } from "../ir/ir.ts";
import { must } from "../ir/support.ts";
import type { Analyses } from "./analyses.ts";
import type { Definitions } from "./definitions.ts";
import type { Loop, Loops } from "./loops.ts";

/** A loop of a function in SSA form, with what it takes to reason about its values. */
export interface LoopScope {
  readonly loop: Loop;
  readonly loops: Loops;
  readonly defs: Definitions;
  readonly preheader: Block;
}

/** Inner loops come first. Every loop must have a preheader. */
export function loopScopes(analyses: Analyses, defs: Definitions): LoopScope[] {
  const loops = analyses.loops();
  return loops.all.map((loop) => {
    const preheader = must(analyses.dominators().parent(loop.header), "preheader");
    return { loop, loops, defs, preheader };
  });
}

export function isInvariant(
  { loop, loops, defs }: Omit<LoopScope, "preheader">,
  operand: Operand,
): boolean {
  if (!isReg(operand)) return true;
  const home = defs.blockOf(operand);
  return home !== undefined && !loops.contains(loop, home);
}
