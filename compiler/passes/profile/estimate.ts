/**
 * Weights without a run (Wu and Larus, "Static Branch Frequency and Program Profile Analysis"):
 * guesses each branch's bias, and propagates it through the loops and then down the call graph.
 */
import { Analyses } from "../../analysis/analyses.ts";
import { CallGraph } from "../../analysis/call-graph.ts";
import type { Loops } from "../../analysis/loops.ts";
import { scaleWeights } from "../../ir/clone.ts";
import { forEachInstr } from "../../ir/function.ts";
import { directCallee } from "../../ir/instr.ts";
import { type Block, ENTRY_FUNCTION, type Fn, type Program } from "../../ir/ir.ts";
import { at, sum } from "../../ir/support.ts";

/** The odds of an edge, against an ordinary one. */
const LOOP_EXIT_ODDS = 1 / 9;
const DEAD_END_ODDS = 1 / 1000;
/** How often the entry, and each function whose address is taken, is assumed to be called. */
const ROOT_WEIGHT = 100;
const MAX_TRIPS = 100;
const MAX_ENTRY_WEIGHT = 1e12;

export function estimateProfile(program: Program): void {
  const graph = new CallGraph(program);
  const calls = new Map<string | undefined, number>();
  for (const fn of graph.bottomUp.toReversed()) {
    estimateOneCall(fn, graph);
    const isRoot = fn.name === ENTRY_FUNCTION || graph.addressTaken.has(fn) || !calls.has(fn.name);
    const entries = (calls.get(fn.name) ?? 0) + (isRoot ? ROOT_WEIGHT : 0);
    for (const block of fn.blocks) scaleWeights(block, Math.min(entries, MAX_ENTRY_WEIGHT));
    forEachInstr(fn, (instr, block) => {
      const callee = directCallee(instr);
      if (callee) calls.set(callee, (calls.get(callee) ?? 0) + block.weight);
    });
  }
}

/** Sets the weights of a single call. */
function estimateOneCall(fn: Fn, graph: CallGraph): void {
  const analyses = new Analyses(fn);
  const dominators = analyses.dominators();
  const loops = analyses.loops();
  const deadEnds = new Set(fn.blocks.filter((block) => isDeadEnd(block, graph)));
  const trips = new Map<Block, number>();
  /** Sends one unit of flow forward from the first block, and returns what comes back to it. */
  const flowThrough = (blocks: readonly Block[]): number => {
    const start = at(blocks, 0);
    const inflow = new Map([[start, 1]]);
    let returning = 0;
    for (const block of blocks) {
      block.weight = (inflow.get(block) ?? 0) * (trips.get(block) ?? 1);
      shareOut(block, loops, deadEnds);
      for (const { targets, weights } of block.instrs) {
        targets.forEach((target, i) => {
          if (target === start) returning += at(weights, i);
          else inflow.set(target, (inflow.get(target) ?? 0) + at(weights, i));
        });
      }
    }
    return returning;
  };
  for (const block of fn.blocks) scaleWeights(block, 0);
  for (const loop of loops.all) {
    trips.set(loop.header, 1 / Math.max(1 - flowThrough(loop.blocks), 1 / MAX_TRIPS));
  }
  flowThrough(dominators.order);
}

/** Divides a block's weight among its exits. */
function shareOut(block: Block, loops: Loops, deadEnds: ReadonlySet<Block>): void {
  const loop = loops.loopOf(block);
  const odds = (target: Block): number => {
    if (deadEnds.has(target)) return DEAD_END_ODDS;
    return loop && !loops.contains(loop, target) ? LOOP_EXIT_ODDS : 1;
  };
  const exits = block.instrs.filter((instr) => instr.targets.length > 0);
  const total = sum(exits.flatMap((exit) => exit.targets.map(odds)));
  for (const exit of exits)
    exit.weights = exit.targets.map((to) => (block.weight * odds(to)) / total);
}

function isDeadEnd(block: Block, graph: CallGraph): boolean {
  return block.instrs.some(
    (instr) =>
      instr.op === "unreachable" ||
      graph.named(directCallee(instr))?.attributes.includes("noreturn"),
  );
}
