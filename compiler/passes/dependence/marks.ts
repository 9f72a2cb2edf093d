/**
 * Distances compare iterations of one run of a loop, but peeling, tail duplication and target
 * expansion put code from several iterations, and several runs, in one block. So each such loop is
 * marked by a `nop` on the way in and another at the top of its header. Passes copy the marks with
 * the code and need know nothing of them. Once regions are formed, the marks that stand between two
 * accesses say exactly how they are related.
 */

import type { Analyses } from "../../analysis/analyses.ts";
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import type { Loop } from "../../analysis/loops.ts";
import { phis } from "../../ir/cfg.ts";
import { makeInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { must } from "../../ir/support.ts";
import { definePass } from "../../pass.ts";
import { gatherEdges } from "../control/edges.ts";
import { entriesOf } from "../loops/preheader.ts";
import { insertBeforeExit } from "../ssa/edit.ts";

/** Leaves `analyses` out of date. */
export function markLoops(fn: Fn, marked: readonly Loop[], analyses: Analyses): void {
  const mark = (kind: Instr["mark"]): Instr => makeInstr("nop", "i64", [], [], { mark: kind });
  const plans = marked.map((loop) => {
    const above = must(analyses.dominators().parent(loop.header), "dominator");
    const inOtherLoop = analyses.loops().loopOf(above) !== loop.parent;
    return { header: loop.header, above, entries: inOtherLoop && entriesOf(loop, analyses) };
  });
  for (const { header, above, entries } of plans) {
    insertBeforeExit(entries ? gatherEdges(fn, entries, header) : above, [mark("entry")]);
    header.instrs.splice(phis(header).length, 0, mark("iteration"));
  }
}

export const readMarks = definePass({
  name: "readMarks",
  description:
    "Works out the iteration that each copy of an access belongs to, and removes the marks.",
  knobs: {},
  counters: { marks: "Marks removed.", placed: "Accesses whose iteration was found." },
  keeps: CONTROL_FLOW,
  run(fn, { count }) {
    let scopes = 0;
    for (const block of fn.blocks) {
      if (!block.instrs.some(({ mark, memory }) => mark || memory?.distances)) continue;
      const period = periodOf(block);
      const renumbered = new Map<number, number>();
      let iteration = 0;
      for (const instr of block.instrs) {
        if (losesCount(instr)) renumbered.clear();
        else if (instr.mark) iteration++;
        if (instr.mark) count("marks");
        if (!instr.memory?.distances) continue;
        const { distances } = instr.memory;
        const scope = renumbered.get(distances.scope) ?? scopes++;
        renumbered.set(distances.scope, scope);
        instr.memory = changeAccess(instr.memory, {
          distances: { ...distances, scope, iteration, period },
        });
        count("placed");
      }
      block.instrs = block.instrs.filter(({ mark }) => !mark);
    }
  },
});

/** Whether what follows it is an unknown number of iterations from what went before. */
function losesCount({ mark, guard }: Instr): boolean {
  return mark === "entry" || (mark === "iteration" && guard !== undefined);
}

function periodOf(block: Block): number {
  const { instrs } = block;
  const [back, another] = instrs.filter(({ targets }) => targets.includes(block));
  if (!back || another || instrs.some(losesCount)) return 0;
  return instrs.slice(0, instrs.indexOf(back)).filter(({ mark }) => mark).length;
}
