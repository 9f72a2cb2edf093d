/**
 * Value numbering over the dominator tree (Briggs, Cooper and Simpson, "Value Numbering"): a pure
 * operation gives way to an equal one that dominates it. It folds nothing, so it also serves after
 * instruction selection, where it shares the moves that build constants and addresses.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { instrCount } from "../../ir/function.ts";
import type { Block } from "../../ir/ir.ts";
import { kindOf } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { Substitution } from "../ssa/edit.ts";
import { isCopy, isFloating, isRegionMarker } from "./kinds.ts";
import { ValueTable } from "./value-table.ts";

export { valueKey } from "./value-table.ts";

export const gvn = definePass({
  name: "gvn",
  description: "Removes operations that repeat an earlier one.",
  knobs: { enabled: flag(true, "Eliminate common subexpressions.") },
  counters: { removed: "Operations replaced by an equal one." },
  keeps: CONTROL_FLOW,
  run(fn, { analyses, count }) {
    const dominators = analyses.dominators();
    const substitution = new Substitution(fn);
    // In a depth-first walk, an entry that fails to dominate never will again.
    const table = new ValueTable(fn, instrCount(fn.blocks));
    // Floating operations are shared only where no region marker lies between them.
    const stretchAtEnd = new Map<Block | undefined, number>();
    let stretches = 0;
    dominators.walk((block) => {
      let stretch = stretches > 0 ? (stretchAtEnd.get(dominators.parent(block)) ?? 0) : 0;
      for (const instr of block.instrs) {
        if (isRegionMarker(instr)) stretch = ++stretches;
        if ((kindOf(instr.op) !== "pure" && instr.op !== "phi") || instr.dests.length !== 1)
          continue;
        substitution.rewrite(instr);
        if (isCopy(fn, instr)) {
          substitution.set(at(instr.dests, 0), at(instr.args, 0));
          count("removed");
          continue;
        }
        const earlier = table.enter(instr, block, isFloating(instr) ? stretch : 0);
        if (earlier.instr === instr) continue;
        if (dominators.dominates(earlier.block, block)) {
          earlier.instr.noOverflow &&= instr.noOverflow;
          substitution.set(at(instr.dests, 0), at(earlier.instr.dests, 0));
          count("removed");
        } else {
          earlier.instr = instr;
          earlier.block = block;
        }
      }
      if (stretch > 0) stretchAtEnd.set(block, stretch);
    });
    substitution.apply();
  },
});
