/**
 * Tidies the control-flow graph (after Cooper and Torczon's Clean): folds decided branches, drops
 * unreachable blocks, bypasses empty ones, and joins blocks that always run together.
 */
import type { Analyses } from "../../analysis/analyses.ts";
import { countUses } from "../../analysis/definitions.ts";
import {
  addPhiInput,
  edgeWeight,
  phiInput,
  phis,
  removePhiInputs,
  removeUnreachableBlocks,
  renamePhiInputs,
  retarget,
  successors,
  terminator,
} from "../../ir/cfg.ts";
import { scaleWeights, shareOf } from "../../ir/clone.ts";
import { isReg, rewriteInstr, sameOperand } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { decidedTarget, jumpTo } from "./edges.ts";

export const cleanup = definePass({
  name: "cleanup",
  description: "Removes needless branches, jumps and blocks.",
  knobs: { enabled: flag(true, "Simplify the control-flow graph.") },
  counters: {
    folded: "Branches that could only go one way.",
    bypassed: "Edges sent past an empty block.",
    removed: "Blocks that were unreachable, or were joined to their predecessor.",
  },
  run(fn, { analyses, count }) {
    const before = fn.blocks.length;
    const folded = fn.blocks.filter(foldBranch).length;
    if (folded > 0 || analyses.dominators().order.length < before) {
      removeUnreachableBlocks(fn);
      analyses.invalidate();
    }
    const bypassed = bypassEmptyBlocks(fn, analyses);
    if (bypassed > 0) {
      removeUnreachableBlocks(fn);
      analyses.invalidate();
    }
    joinBlocks(fn, analyses.predecessors());
    count("folded", folded + fn.blocks.filter(foldSameTargets).length);
    count("bypassed", bypassed);
    count("removed", before - fn.blocks.length);
  },
});

function foldBranch(block: Block): boolean {
  const exit = terminator(block);
  const test = exit.args[0];
  if (exit.targets.length === 0 || typeof test !== "bigint") return foldSameTargets(block);
  jumpTo(block, decidedTarget(exit, test));
  return true;
}

function foldSameTargets(block: Block): boolean {
  const { op, targets } = terminator(block);
  const first = targets[0];
  if (op === "jump" || !first || targets.some((target) => target !== first)) return false;
  jumpTo(block, first);
  return true;
}

/** Loop headers stay, so that nested loops remain distinct. Returns how many edges moved. */
function bypassEmptyBlocks(fn: Fn, analyses: Analyses): number {
  const empty = analyses.dominators().order.filter(onlyJumps);
  if (empty.length === 0) return 0;
  const loops = analyses.loops();
  const predecessors = new Map<Block, Set<Block>>();
  const sourcesOf = (block: Block): Set<Block> => {
    const sources = predecessors.get(block) ?? new Set(analyses.predecessors()[block.id]);
    predecessors.set(block, sources);
    return sources;
  };
  const mayMergePhis = (block: Block): boolean => block.instrs.length > 1 && !loops.isHeader(block);
  const uses = empty.some(mayMergePhis) ? countUses(fn) : new Int32Array(0);
  let moved = 0;
  // Later blocks first, so that an edge passes a whole chain of empty blocks in one step.
  for (const block of empty.toReversed()) {
    const target = at(terminator(block).targets, 0);
    const own = phis(block);
    if (loops.isHeader(block) || target === block) continue;
    if (own.length > 0 && (loops.isHeader(target) || !feedsOnlyPhis(block, target, uses))) continue;
    const inputs = phis(target).map((phi) => ({ phi, value: phiInput(phi, block) }));
    for (const from of sourcesOf(block)) {
      const seen = (value: Operand): Operand => {
        const merge = own.find((phi) => phi.dests[0] === value);
        return merge ? phiInput(merge, from) : value;
      };
      if (!sourcesOf(target).has(from)) {
        for (const { phi, value } of inputs) addPhiInput(phi, from, noteUse(seen(value), uses));
      } else if (!inputs.every(({ phi, value }) => sameOperand(phiInput(phi, from), seen(value)))) {
        continue;
      }
      scaleWeights(block, 1 - shareOf(edgeWeight(from, block), block));
      removePhiInputs(block, from);
      retarget(from, block, target);
      sourcesOf(target).add(from);
      moved++;
    }
  }
  return moved;
}

function noteUse(value: Operand, uses: Int32Array): Operand {
  if (isReg(value) && value < uses.length) uses[value] = at(uses, value) + 1;
  return value;
}

function onlyJumps({ instrs }: Block): boolean {
  const { length } = instrs;
  return instrs[length - 1]?.op === "jump" && (length === 1 || instrs[length - 2]?.op === "phi");
}

/** Whether the phis of `block` are read by nothing but those of its successor. */
function feedsOnlyPhis(block: Block, successor: Block, uses: Int32Array): boolean {
  const inputs = phis(successor).map((phi) => phiInput(phi, block));
  return phis(block).every(({ dests }) => {
    const dest = at(dests, 0);
    return uses[dest] === inputs.filter((input) => input === dest).length;
  });
}

function joinBlocks(fn: Fn, predecessors: readonly (readonly Block[])[]): void {
  const absorbed = new Set<Block>();
  for (const block of fn.blocks) {
    if (absorbed.size > 0 && absorbed.has(block)) continue;
    for (let exit = terminator(block); exit.op === "jump"; exit = terminator(block)) {
      const next = at(exit.targets, 0);
      if (predecessors[next.id]?.length !== 1) break;
      block.instrs.pop();
      for (const instr of next.instrs) block.instrs.push(phiToMove(instr));
      for (const successor of successors(next)) renamePhiInputs(successor, next, block);
      absorbed.add(next);
    }
  }
  if (absorbed.size > 0) fn.blocks = fn.blocks.filter((block) => !absorbed.has(block));
}

function phiToMove(instr: Instr): Instr {
  if (instr.op === "phi") rewriteInstr(instr, "mov", instr.type, instr.args);
  return instr;
}
