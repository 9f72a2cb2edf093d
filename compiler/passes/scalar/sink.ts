/**
 * Partial dead code elimination, by sinking (after Click, "Global Code Motion, Global Value
 * Numbering"). An operation moves down to the least frequent block that still dominates its uses.
 * Within a block, a counter's increment waits for the last use of the old value, so that both values
 * can share a register.
 */

import { touchesMemory } from "../../analysis/aliases.ts";
import { type Analyses, CONTROL_FLOW } from "../../analysis/analyses.ts";
import { phis } from "../../ir/cfg.ts";
import { isReg } from "../../ir/instr.ts";
import type { Block, Fn, Operand } from "../../ir/ir.ts";
import { kindOf } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { flag, ratio } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { insertAfterPhis, mergedValues } from "../ssa/edit.ts";
import { isFloating, isRegionMarker } from "./kinds.ts";

export const sink = definePass({
  name: "sink",
  description: "Moves operations down to the paths that need their results.",
  knobs: {
    enabled: flag(true, "Sink partially dead operations."),
    maxShare: ratio(0.6, "Most of its executions that an operation may keep when it moves."),
  },
  counters: {
    sunk: "Operations moved to a less frequent block.",
    delayed: "Increments moved past the uses of the old value.",
  },
  keeps: CONTROL_FLOW,
  run(fn, { knobs, analyses, count }) {
    if (fn.blocks.length === 1) return;
    count("sunk", sinkOperations(fn, analyses, knobs.maxShare));
    const merged = mergedValues(fn);
    for (const block of fn.blocks) count("delayed", delayIncrements(block, merged));
  },
});

function sinkOperations(fn: Fn, analyses: Analyses, maxShare: number): number {
  const dominators = analyses.dominators();
  const marked = fn.blocks.some((block) => block.instrs.some(isRegionMarker));
  // By register, the lowest block that dominates all the reads that have been met.
  const lowest = new Array<Block | undefined>(fn.regTypes.length);
  const noteRead = (operand: Operand | undefined, block: Block): void => {
    if (isReg(operand)) lowest[operand] = dominators.common(lowest[operand] ?? block, block);
  };
  for (const block of fn.blocks) {
    for (const { op, args } of dominators.isReachable(block) ? [] : block.instrs) {
      if (op !== "phi") for (const arg of args) noteRead(arg, block);
    }
    // A phi reads its input at the end of the predecessor.
    for (const { incoming, args } of phis(block)) {
      for (const [i, from] of incoming?.entries() ?? []) noteRead(args[i], from);
    }
  }
  let sunk = 0;
  // Users move first, so that their operands can follow them.
  for (const block of dominators.order.toReversed()) {
    let memoryChanges = false;
    const staying = block.instrs.toReversed().filter((instr) => {
      if (instr.op === "phi") return true;
      const isLoad = instr.op === "load" && !instr.memory?.volatile;
      memoryChanges ||= touchesMemory(instr) && !isLoad;
      const movable = isLoad ? !memoryChanges : kindOf(instr.op) === "pure";
      const below = movable && !(marked && isFloating(instr)) && lowest[at(instr.dests, 0)];
      const best = below && bestBlock(block, below, isLoad, analyses);
      const target = best && best.weight < maxShare * block.weight ? best : block;
      for (const arg of instr.args) noteRead(arg, target);
      if (target === block) return true;
      insertAfterPhis(target, [instr]);
      sunk++;
      return false;
    });
    block.instrs = staying.reverse();
  }
  return sunk;
}

/** The lightest block from `lowest` up to under `home`, in no loop that `home` is not in. */
function bestBlock(
  home: Block,
  lowest: Block,
  isLoad: boolean,
  analyses: Analyses,
): Block | undefined {
  const dominators = analyses.dominators();
  if (lowest === home || !dominators.dominates(home, lowest)) return undefined;
  const loops = analyses.loops();
  let best: Block | undefined;
  for (
    let block: Block | undefined = lowest;
    block && block !== home;
    block = dominators.parent(block)
  ) {
    const loop = loops.loopOf(block);
    if (loop && !loops.contains(loop, home)) continue;
    // Nothing can write memory on a single edge.
    const sources = at(analyses.predecessors(), block.id);
    if (isLoad && (sources[0] !== home || sources.length > 1)) continue;
    if (!best || block.weight <= best.weight) best = block;
  }
  return best;
}

/** Returns how many moved. `merged` holds the inputs of all phis. */
function delayIncrements({ instrs }: Block, merged: ReadonlySet<Operand>): number {
  let delayed = 0;
  for (let index = instrs.length - 2; index >= 0; index--) {
    const instr = at(instrs, index);
    if (instr.op !== "add" && instr.op !== "sub") continue;
    const old = instr.args[0];
    const next = instr.dests[0];
    if (!isReg(old) || next === undefined || !merged.has(next)) continue;
    let lastUse = index;
    for (let i = index + 1; i < instrs.length - 1; i++) {
      const later = at(instrs, i);
      if (later.args.includes(next) || isRegionMarker(later)) break;
      if (later.args.includes(old)) lastUse = i;
    }
    if (lastUse === index) continue;
    instrs.copyWithin(index, index + 1, lastUse + 1);
    instrs[lastUse] = instr;
    delayed++;
  }
  return delayed;
}
