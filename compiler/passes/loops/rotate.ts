/**
 * Loop rotation. A loop that tests at the top gets a copy of that test in front of it, as a guard;
 * the original becomes its bottom. Each iteration then takes one branch, and the preheader runs
 * only if the body does, which lets loads move there.
 */
import type { Loop, Loops } from "../../analysis/loops.ts";
import { phis, successors } from "../../ir/cfg.ts";
import type { Block } from "../../ir/ir.ts";
import { flag, integer } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { duplicateFor } from "../control/edges.ts";
import { repairSsa } from "../ssa/repair.ts";
import { addPreheaders, entriesOf, loopPosition } from "./preheader.ts";

export const rotate = definePass({
  name: "rotate",
  description: "Moves each loop's test from its top to its bottom.",
  knobs: {
    enabled: flag(true, "Rotate loops."),
    maxOps: integer(24, 1, 1000, "Limit on the size of a test that is copied."),
  },
  counters: { rotated: "Loops rotated.", preheaders: "Preheaders added." },
  run(fn, { knobs, analyses, count, remark }) {
    count("preheaders", addPreheaders(fn, analyses));
    const loops = analyses.loops();
    const chosen = loops.all.filter((loop) => {
      if (!testsAtTop(loop, loops)) return false;
      const fits = loop.header.instrs.length - phis(loop.header).length <= knobs.maxOps;
      if (!fits) remark(loopPosition(loop), "the loop's test is larger than maxOps");
      return fits;
    });
    for (const loop of chosen) duplicateFor(fn, entriesOf(loop, analyses), loop.header);
    if (chosen.length > 0) repairSsa(fn, analyses);
    count("rotated", chosen.length);
  },
});

function testsAtTop(loop: Loop, loops: Loops): boolean {
  const leaves = (block: Block) => successors(block).some((to) => !loops.contains(loop, to));
  const inside = successors(loop.header).filter((to) => loops.contains(loop, to));
  if (!leaves(loop.header) || inside.length !== 1 || inside[0] === loop.header) return false;
  return !loop.latches.every(leaves);
}
