/**
 * Loop-invariant code motion. A pure operation that cannot trap moves to the preheader when its
 * operands come from outside the loop, unless the profile says that it would run more often there.
 * `promote` moves invariant loads.
 */
import { Definitions } from "../../analysis/definitions.ts";
import { isInvariant, type LoopScope, loopScopes } from "../../analysis/invariance.ts";
import type { Instr } from "../../ir/ir.ts";
import { mayTrap, OPS } from "../../ir/ops.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { isFloating, isRegionMarker } from "../scalar/kinds.ts";
import { insertBeforeExit } from "../ssa/edit.ts";
import { addPreheaders } from "./preheader.ts";

export const licm = definePass({
  name: "licm",
  description: "Moves operations whose operands do not change out of loops.",
  knobs: { enabled: flag(true, "Hoist loop-invariant operations.") },
  counters: { hoisted: "Operations moved out of a loop.", preheaders: "Preheaders added." },
  run(fn, { analyses, count }) {
    count("preheaders", addPreheaders(fn, analyses));
    for (const scope of loopScopes(analyses, new Definitions(fn))) {
      count("hoisted", hoistInvariants(scope));
    }
  },
});

/** Returns how many moved. `alsoMovable` admits operations that read memory or may trap. */
export function hoistInvariants(
  scope: LoopScope,
  alsoMovable: (instr: Instr) => boolean = () => false,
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
        ((OPS[instr.op].kind === "pure" && !mayTrap(instr)) || alsoMovable(instr));
      if (!movable) return true;
      hoisted.push(instr);
      defs.record(instr, preheader);
      return false;
    });
  }
  insertBeforeExit(preheader, hoisted);
  return hoisted.length;
}
