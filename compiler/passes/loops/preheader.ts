/** The blocks that run once just before, and just after, a loop. `cleanup` removes unused ones. */
import type { Analyses } from "../../analysis/analyses.ts";
import type { Loop } from "../../analysis/loops.ts";
import { splitEdge, terminator } from "../../ir/cfg.ts";
import type { Block, Fn, Position } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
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

/** Gives every edge that leaves a loop a block of its own, and returns how many were missing. */
export function addExitBlocks(fn: Fn, analyses: Analyses): number {
  const loops = analyses.loops();
  const predecessors = analyses.predecessors();
  const shared = loops.all
    .flatMap((loop) => loops.exits(loop).filter(({ from }) => loops.loopOf(from) === loop))
    .filter(({ to }) => at(predecessors, to.id).length > 1);
  for (const { from, to } of shared) splitEdge(fn, from, to);
  if (shared.length > 0) analyses.invalidate();
  return shared.length;
}

/** Where remarks about a loop point. An inlined phi has only the position of its call. */
export function loopPosition(loop: Loop): Position | undefined {
  return loop.header.instrs.find(({ op, position }) => op !== "phi" && position)?.position;
}
