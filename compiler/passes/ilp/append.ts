/** Growing a block by the code that follows it, which is how superblocks are made and extended. */
import { complement, finalTest, invertFinalTest } from "../../backend/complement.ts";
import { acrossIterations } from "../../backend/modulo/streams.ts";
import { makeJump, retarget, terminator } from "../../ir/cfg.ts";
import { cloneBlocks, shareOf } from "../../ir/clone.ts";
import { instrCount, newBlock } from "../../ir/function.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import type { Entrances } from "./entrances.ts";

export interface Continuation {
  readonly to: Block;
  readonly weight: number;
}

/** The edges along which a block can grow: its final jump, and a test just before it. */
export function continuations(block: Block): Continuation[] {
  const end = terminator(block);
  if (end.op !== "jump") return [];
  const test = finalTest(block);
  return test ? [edgeOf(end), edgeOf(test)] : [edgeOf(end)];
}

export function likeliestContinuation(block: Block): Continuation | undefined {
  const end = terminator(block);
  if (end.op !== "jump") return undefined;
  const test = finalTest(block);
  return edgeOf(test && at(test.weights, 0) > at(end.weights, 0) ? test : end);
}

function edgeOf({ targets, weights }: Instr): Continuation {
  return { to: must(targets[0], "target"), weight: must(weights[0], "weight") };
}

/** Arranges the block's last exits so that the final, unguarded one leads to `target`. */
export function endWithJumpTo(fn: Fn, block: Block, target: Block): Instr {
  if (terminator(block).targets[0] !== target) invertFinalTest(fn, block, complement);
  return terminator(block);
}

/** Takes `weight` of the block's executions, as a copy of its code with the same exits. */
export function takeCopy(fn: Fn, block: Block, weight: number): Instr[] {
  const copy = must(cloneBlocks(fn, [block], shareOf(weight, block)).get(block), "copy");
  retarget(copy, copy, block);
  return copy.instrs;
}

/** For code that is to share a block with another iteration of its loop. */
export function forgetInlinedRestrict(instrs: readonly Instr[]): void {
  for (const instr of instrs) {
    instr.memory &&= acrossIterations({ memory: instr.memory, inlined: !!instr.position?.inlined });
  }
}

/** Replaces the block's jump to `target` with a copy of it. The original goes if that was its only entrance. */
export function appendSuccessor(fn: Fn, block: Block, target: Block, entrances: Entrances): void {
  const jump = endWithJumpTo(fn, block, target);
  const copy = takeCopy(fn, target, at(jump.weights, 0));
  block.instrs.pop();
  for (const instr of copy) block.instrs.push(instr);
  entrances.add(copy);
  entrances.remove([jump]);
}

/** Puts a block of `code` on the way out through a jump. */
export function addStub(fn: Fn, exit: Instr, code: readonly Instr[]): void {
  const stub = newBlock(fn, at(exit.weights, 0));
  const jump = makeJump(at(exit.targets, 0), stub.weight);
  jump.position = exit.position;
  stub.instrs = [...code, jump];
  exit.targets = [stub];
  fn.blocks.push(stub);
}

/** The operations that a pass may still add to a function. */
export class GrowthBudget {
  private left: number;

  constructor(blocks: readonly Block[], maxGrowth: number) {
    this.left = instrCount(blocks) * (maxGrowth - 1);
  }

  /** Takes `ops` if they are there. */
  spend(ops: number): boolean {
    if (ops > this.left) return false;
    this.left -= ops;
    return true;
  }
}
