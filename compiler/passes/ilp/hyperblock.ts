/**
 * Hyperblock formation (Sias, ch. 5). From each hot branch it chooses paths that meet again and
 * if-converts them into one block. Blocks with other entrances are copied, and what stays behind may
 * start a hyperblock of its own. A block can be predicated if it calls nothing, ends in a jump and
 * keeps its predicates to itself.
 */
import { Summaries } from "../../analysis/predication/summaries.ts";
import { finalTest } from "../../backend/complement.ts";
import { speculation } from "../../backend/speculation.ts";
import { terminator } from "../../ir/cfg.ts";
import { instrCount } from "../../ir/function.ts";
import type { Block, Reg } from "../../ir/ir.ts";
import { kindOf } from "../../ir/ops.ts";
import { definePass, type FunctionContext } from "../../pass.ts";
import { GrowthBudget } from "./append.ts";
import { Entrances } from "./entrances.ts";
import { hyperblockKnobs } from "./hyperblock-knobs.ts";
import { ifConvert } from "./if-convert.ts";
import { innerTargets, isOnePath, type Region, type Selector } from "./region.ts";
import { shareReturn } from "./returns.ts";
import { selectBlocks } from "./select-blocks.ts";
import { selectDiamond, selectLoopBody } from "./select-paths.ts";
import { Sketcher } from "./sketcher.ts";

const counters = {
  formed: "Hyperblocks formed.",
  blocks: "Blocks taken into them.",
  duplicated: "Operations copied by tail duplication.",
};
type Context = FunctionContext<typeof hyperblockKnobs, keyof typeof counters>;

export const hyperblock = definePass({
  name: "hyperblock",
  description: "If-converts branches whose paths meet again.",
  knobs: hyperblockKnobs,
  counters,
  run(fn, context) {
    const { knobs, analyses, count, remark } = context;
    const isSeed = (block: Block) => block.weight >= knobs.minWeight && finalTest(block);
    if (!fn.blocks.some(isSeed)) return;
    const restoreReturns = knobs.selection === "paths" ? shareReturn(fn) : undefined;
    analyses.invalidate();
    const { exposures } = new Summaries(fn);
    const crosses = (reg: Reg): boolean => exposures[reg] !== undefined;
    const sketcher = new Sketcher(fn, context.machine, knobs, context.knobsOf(speculation));
    const entrances = new Entrances(fn);
    const budget = new GrowthBudget(fn.blocks, knobs.maxGrowth);
    const settled = new Set<Block>();
    for (const seed of analyses.dominators().order) {
      if (!isSeed(seed) || entrances.of(seed) === 0 || settled.has(seed)) continue;
      const region = select(seed, selectorFor(seed, sketcher, crosses, context), context);
      if (!region) continue;
      if (isOnePath(region)) {
        // A loop that does best with one path is left to become a superblock.
        for (const block of region.blocks) settled.add(block);
        continue;
      }
      const duplicated = duplicatedOps(region, entrances);
      if (!budget.spend(duplicated)) {
        remark(terminator(seed).position, "tail duplication would exceed hyperblock.maxGrowth");
        continue;
      }
      const before = seed.instrs;
      seed.instrs = ifConvert(fn, region);
      entrances.add(seed.instrs);
      entrances.remove(before);
      count("formed");
      count("blocks", region.blocks.length);
      count("duplicated", duplicated);
    }
    entrances.sweep();
    restoreReturns?.();
  },
});

function select(seed: Block, selector: Selector, { knobs, analyses }: Context): Region | undefined {
  if (knobs.selection === "blocks") return selectBlocks(seed, selector);
  const asLoop = knobs.loopMode && analyses.loops().isHeader(seed) && !selector.hazard(seed);
  return (asLoop ? selectLoopBody(seed, selector) : undefined) ?? selectDiamond(seed, selector);
}

function selectorFor(
  seed: Block,
  sketcher: Sketcher,
  crosses: Crosses,
  context: Context,
): Selector {
  const { knobs, analyses, machine, remark } = context;
  const { fn, speculation } = sketcher;
  const dominators = analyses.dominators();
  const loops = analyses.loops();
  const place = (block: Block): number => dominators.place(block);
  return {
    fn,
    machine,
    knobs,
    speculation,
    sketcher,
    rank: (block) => (place(block) > place(seed) ? place(block) : fn.blockIds + place(block)),
    isAhead: (block) => place(block) > place(seed) && loops.loopOf(block) === loops.loopOf(seed),
    hazard: (block) => hazard(block, crosses),
    decline: (block, reason) => remark(block.instrs[0]?.position, `not predicated: ${reason}`),
  };
}

/** Whether the register is live into any block. */
type Crosses = (reg: Reg) => boolean;

function hazard(block: Block, crosses: Crosses): string | undefined {
  const { instrs } = block;
  if (instrs.some(({ op }) => op === "call")) return "it makes a call";
  const changesState = instrs.some(({ op }) => op !== "nop" && kindOf(op) === "state");
  if (terminator(block).op !== "jump" || changesState) {
    return "it returns, jumps through a table or changes the stack";
  }
  // Once converted, a compare clears its targets even on the paths that go round its block.
  const sharesPredicates = instrs.some(
    ({ op, type, guard, dests }) =>
      type === "pred" ||
      (guard !== undefined && crosses(guard)) ||
      (op === "cmp" && dests.some(crosses)),
  );
  return sharesPredicates ? "it shares a predicate with another block" : undefined;
}

/** The size of the members that stay behind, because other code still leads to them. */
function duplicatedOps(region: Region, entrances: Entrances): number {
  const absorbed = region.blocks.slice(0, 1);
  const staying: Block[] = [];
  for (const block of region.blocks.slice(1)) {
    const inner = absorbed.filter((from) => innerTargets(region, from).includes(block)).length;
    (inner === entrances.of(block) ? absorbed : staying).push(block);
  }
  return instrCount(staying);
}
