/** Preheaders: the block that runs once just before a loop. `cleanup` removes the unused ones. */
import type { Analyses } from "../../analysis/analyses.ts";
import type { Loop } from "../../analysis/loops.ts";
import { terminator } from "../../ir/cfg.ts";
import type { Block, Fn } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import { gatherEdges } from "../control/edges.ts";

/** The predecessors of the header from outside the loop. */
export function entriesOf(loop: Loop, analyses: Analyses): Block[] {
  return at(analyses.predecessors(), loop.header.id).filter((from) => !loop.latches.includes(from));
}

/** Gives every loop a preheader, and returns how many were missing. */
export function addPreheaders(fn: Fn, analyses: Analyses): number {
  let added = 0;
  for (const loop of analyses.loops().all) {
    const entries = entriesOf(loop, analyses);
    if (entries.length === 1 && terminator(at(entries, 0)).op === "jump") continue;
    gatherEdges(fn, entries, loop.header);
    added++;
  }
  if (added > 0) analyses.invalidate();
  return added;
}

export function preheaderOf(loop: Loop, analyses: Analyses): Block {
  return must(analyses.dominators().parent(loop.header), "preheader");
}
