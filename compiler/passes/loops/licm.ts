/**
 * Loop-invariant code motion. A pure operation that cannot trap moves to the preheader when its
 * operands come from outside the loop, unless the profile says that it would run more often there.
 * `promote` moves invariant loads.
 */
import { Definitions } from "../../analysis/definitions.ts";
import type { Loop, Loops } from "../../analysis/loops.ts";
import { isReg } from "../../ir/instr.ts";
import type { Block, Instr, Operand } from "../../ir/ir.ts";
import { mayTrap, OPS } from "../../ir/ops.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { isFloating, isRegionMarker } from "../scalar/kinds.ts";
import { insertBeforeExit } from "../ssa/edit.ts";
import { addPreheaders, preheaderOf } from "./preheader.ts";

export const licm = definePass({
  name: "licm",
  description: "Moves operations whose operands do not change out of loops.",
  knobs: { enabled: flag(true, "Hoist loop-invariant operations.") },
  counters: { hoisted: "Operations moved out of a loop.", preheaders: "Preheaders added." },
  run(fn, { analyses, count }) {
    count("preheaders", addPreheaders(fn, analyses));
    const loops = analyses.loops();
    const defs = new Definitions(fn);
    for (const loop of loops.all) {
      const scope = { loop, loops, defs, preheader: preheaderOf(loop, analyses) };
      count("hoisted", hoistInvariants(scope));
    }
  },
});

export interface LoopScope {
  readonly loop: Loop;
  readonly loops: Loops;
  readonly defs: Definitions;
  readonly preheader: Block;
}

export function isInvariant({ loop, loops, defs }: LoopScope, operand: Operand): boolean {
  if (!isReg(operand)) return true;
  const home = defs.blockOf(operand);
  return home !== undefined && !loops.contains(loop, home);
}

/** Returns how many moved. `alsoMovable` admits operations that read memory or may trap. */
export function hoistInvariants(
  scope: LoopScope,
  alsoMovable: (instr: Instr, block: Block) => boolean = () => false,
): number {
  const { loop, defs, preheader } = scope;
  const marked = loop.blocks.some((block) => block.instrs.some(isRegionMarker));
  const hoisted: Instr[] = [];
  for (const block of loop.blocks) {
    if (block.weight < preheader.weight) continue;
    block.instrs = block.instrs.filter((instr) => {
      const movable =
        defs.of(instr.dests[0]) === instr &&
        instr.args.every((arg) => isInvariant(scope, arg)) &&
        !(marked && isFloating(instr)) &&
        ((OPS[instr.op].kind === "pure" && !mayTrap(instr)) || alsoMovable(instr, block));
      if (!movable) return true;
      hoisted.push(instr);
      defs.record(instr, preheader);
      return false;
    });
  }
  insertBeforeExit(preheader, hoisted);
  return hoisted.length;
}
