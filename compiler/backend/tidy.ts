/** Clean-up for code that has left SSA. */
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
      if (instr.targets.length > 0) instr.targets = instr.targets.map(finalDestination);
    }
    dropPointlessTests(block);
  }
  removeUnreachableBlocks(fn);
  const preds = predecessors(fn);
  const absorbed = new Set<Block>();
  for (const block of fn.blocks) {
    if (absorbed.has(block)) continue;
    for (let next = soleSuccessor(block); next; next = soleSuccessor(next)) {
      if (next === block || at(preds, next.id).length > 1) break;
      block.instrs.pop();
      for (const instr of next.instrs) block.instrs.push(instr);
      absorbed.add(next);
    }
  }
  fn.blocks = fn.blocks.filter((block) => !absorbed.has(block));
}

function soleSuccessor(block: Block): Block | undefined {
  const end = terminator(block);
  return end.op === "jump" && block.instrs.find(isExit) === end ? end.targets[0] : undefined;
}

function finalDestination(target: Block): Block {
  const seen = new Set<Block>();
  let block = target;
  while (block.instrs.length === 1 && terminator(block).op === "jump" && !seen.has(block)) {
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
export function removeDeadCode(fn: Fn): number {
  const liveness = new Liveness(fn);
  let removed = 0;
  for (const block of fn.blocks) {
    const dead = new Set<Instr>();
    liveness.walkBackward(block, (instr, _, live) => {
      if (!hasEffect(instr) && !instr.dests.some((dest) => live.has(dest))) {
        dead.add(instr);
        return "dead";
      }
      const second = instr.op === "cmp" ? instr.dests[1] : undefined;
      if (second !== undefined && !live.has(second)) instr.dests.pop();
      return undefined;
    });
    block.instrs = block.instrs.filter((instr) => !dead.has(instr));
    removed += dead.size;
  }
  return removed;
}
