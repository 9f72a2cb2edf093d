/** Edits to the edges of a function in SSA form. */
import { wrap } from "../../ir/bits.ts";
import {
  addPhiInput,
  edgeWeight,
  makeJump,
  phiInput,
  phis,
  removePhiInputs,
  retarget,
  successors,
  terminator,
} from "../../ir/cfg.ts";
import { scaleWeights, shareOf } from "../../ir/clone.ts";
import { newBlock, newReg } from "../../ir/function.ts";
import { copyInstr, rewriteInstr, sameOperand } from "../../ir/instr.ts";
import type { Bits, Block, Fn, Instr } from "../../ir/ir.ts";
import { at, sum } from "../../ir/support.ts";
import { makePhi } from "../ssa/edit.ts";

/** Where an exit goes when its operand is `value`. */
export function decidedTarget(exit: Instr, value: Bits): Block {
  const { op, type, targets, cases } = exit;
  if (op === "branch") return at(targets, value === 0n ? 1 : 0);
  if (op === "jumptable") return targets[Number(value)] ?? at(targets, 0);
  const index = cases?.findIndex((label) => wrap(type, label) === wrap(type, value)) ?? -1;
  return at(targets, index + 1);
}

/** Makes a block jump straight to one of its successors. */
export function jumpTo(block: Block, target: Block): void {
  for (const other of successors(block)) if (other !== target) removePhiInputs(other, block);
  rewriteInstr(terminator(block), "jump", "i64", [], {
    targets: [target],
    weights: [block.weight],
  });
}

/** Sends the edges from `sources` to `block` through one new block, which merges their values. */
export function gatherEdges(fn: Fn, sources: readonly Block[], block: Block): Block {
  const middle = newBlock(fn, sum(sources.map((from) => edgeWeight(from, block))));
  for (const phi of phis(block)) {
    const values = sources.map((from) => phiInput(phi, from));
    let merged = at(values, 0);
    if (!values.every((value) => sameOperand(value, merged))) {
      merged = newReg(fn, phi.type);
      middle.instrs.push(makePhi(phi.type, merged, sources.slice(), values));
    }
    addPhiInput(phi, middle, merged);
  }
  for (const from of sources) {
    removePhiInputs(block, from);
    retarget(from, block, middle);
  }
  const jump = makeJump(block, middle.weight);
  jump.position = terminator(at(sources, 0)).position;
  middle.instrs.push(jump);
  fn.blocks.splice(fn.blocks.indexOf(block), 0, middle);
  return middle;
}

/**
 * Gives `sources` a copy of `block`, which does not jump to itself, and a share of its weight. The
 * copy assigns the same registers, so the caller must repair SSA.
 */
export function duplicateFor(fn: Fn, sources: readonly Block[], block: Block): Block {
  const share = shareOf(sum(sources.map((from) => edgeWeight(from, block))), block);
  const copy = newBlock(fn, block.weight);
  copy.instrs = block.instrs.map(copyInstr);
  scaleWeights(copy, share);
  scaleWeights(block, 1 - share);
  for (const phi of phis(copy)) {
    phi.args = sources.map((from) => phiInput(phi, from));
    phi.incoming = sources.slice();
  }
  for (const from of sources) {
    removePhiInputs(block, from);
    retarget(from, block, copy);
  }
  for (const successor of successors(copy)) {
    for (const phi of phis(successor)) addPhiInput(phi, copy, phiInput(phi, block));
  }
  fn.blocks.splice(fn.blocks.indexOf(block), 0, copy);
  return copy;
}
