/** Clean-up for code that has left SSA. */
import type { LiveConditions } from "../analysis/predication/live-set.ts";
import { Liveness } from "../analysis/predication/liveness.ts";
import { predecessors, removeUnreachableBlocks, terminator } from "../ir/cfg.ts";
import type { Block, Fn, Instr } from "../ir/ir.ts";
import { hasEffect, isExit } from "../ir/ops.ts";
import { at } from "../ir/support.ts";
import { finalTest } from "./complement.ts";

/** Skips blocks that only jump, and joins basic blocks that always run together. */
export function tidyControlFlow(fn: Fn): void {
  for (const block of fn.blocks) {
    for (const instr of block.instrs) {
      if (isExit(instr) && instr.targets.some(onlyJumps))
        instr.targets = instr.targets.map(finalDestination);
    }
    dropPointlessTests(block);
  }
  removeUnreachableBlocks(fn);
  const preds = predecessors(fn);
  const absorbed = new Uint8Array(fn.blockIds);
  for (const block of fn.blocks) {
    if (absorbed[block.id]) continue;
    for (let next = soleSuccessor(block); next; next = soleSuccessor(next)) {
      if (next === block || at(preds, next.id).length > 1) break;
      block.instrs.pop();
      for (const instr of next.instrs) block.instrs.push(instr);
      absorbed[next.id] = 1;
    }
  }
  fn.blocks = fn.blocks.filter((block) => !absorbed[block.id]);
}

function soleSuccessor(block: Block): Block | undefined {
  const end = terminator(block);
  return end.op === "jump" && block.instrs.find(isExit) === end ? end.targets[0] : undefined;
}

function onlyJumps(block: Block): boolean {
  return block.instrs.length === 1 && terminator(block).op === "jump";
}

function finalDestination(target: Block): Block {
  const seen = new Set<Block>();
  let block = target;
  while (onlyJumps(block) && !seen.has(block)) {
    seen.add(block);
    block = at(terminator(block).targets, 0);
  }
  return block;
}

function dropPointlessTests(block: Block): void {
  const end = terminator(block);
  for (
    let test = finalTest(block);
    test && test.targets[0] === end.targets[0];
    test = finalTest(block)
  ) {
    end.weights = [at(end.weights, 0) + at(test.weights, 0)];
    block.instrs.splice(-2, 1);
  }
}

/** Removes operations, and second targets of compares, that nothing reads. Returns how many. */
export function removeDeadCode(fn: Fn, liveness = new Liveness(fn)): number {
  const dead = new Set<Instr>();
  const visit = (instr: Instr, _: number, live: LiveConditions): "dead" | undefined => {
    const { dests } = instr;
    let isRead = false;
    for (let i = 0; i < dests.length; i++) isRead ||= live.has(dests[i] ?? 0);
    if (!isRead && !hasEffect(instr)) {
      dead.add(instr);
      return "dead";
    }
    if (instr.op === "cmp" && dests.length > 1 && !live.has(at(dests, 1))) dests.pop();
    return undefined;
  };
  for (const block of fn.blocks) {
    const before = dead.size;
    liveness.walkResults(block, visit);
    if (dead.size > before) block.instrs = block.instrs.filter((instr) => !dead.has(instr));
  }
  return dead.size;
}
