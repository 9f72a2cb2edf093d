/**
 * Region-based compilation (Hank, Hwu and Rau, "Region-Based Compilation: An Introduction and
 * Motivation"). Aggressive inlining makes functions too large to be good units of work, so each is
 * divided into regions of blocks that run together. `capsule.ts` then shows a pass one at a time.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { edgeWeight, successors } from "../../ir/cfg.ts";
import { instrCount } from "../../ir/function.ts";
import type { Block } from "../../ir/ir.ts";
import { at, sum } from "../../ir/support.ts";
import { flag, integer, type KnobValues, ratio } from "../../knobs.ts";
import { definePass } from "../../pass.ts";

/** The size by which the paper counts a unit as small. */
const SMALL_OPS = 250;

const knobs = {
  enabled: flag(false, "Peel, unroll and form superblocks and hyperblocks a region at a time."),
  edgeThreshold: ratio(
    0.1,
    "Least share of a block's weight that an edge needs to extend a region.",
  ),
  weightThreshold: ratio(
    0.1,
    "Least weight of a member, as a share of the region's first block's.",
  ),
  maxOps: integer(2000, 1, 1e6, "Most operations in a region."),
};

export const region = definePass({
  name: "region",
  description: "Divides each function into the regions that the ILP passes then take one by one.",
  knobs,
  counters: {
    formed: "Regions formed from code that ran.",
    executed: "Operations that the profile ran.",
    inSmallRegions: `Of those, the ones in regions of under ${SMALL_OPS} operations.`,
    inSmallFunctions: `Of those, the ones in functions of under ${SMALL_OPS} operations.`,
  },
  keeps: CONTROL_FLOW,
  run(fn, { knobs, analyses, count, remark }) {
    const predecessors = analyses.predecessors();
    const seeds = fn.blocks.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight);
    const isSmall = instrCount(fn.blocks) < SMALL_OPS;
    for (const [number, seed] of seeds.entries()) {
      if (seed.region !== undefined) continue;
      const { members, isFull } = grow(seed, predecessors, knobs);
      for (const block of members) block.region = number;
      if (isFull) remark(seed.instrs[0]?.position, "the region stops short, at region.maxOps");
      const executed = Math.round(sum(members.map(({ weight, instrs }) => weight * instrs.length)));
      count("formed");
      count("executed", executed);
      if (instrCount(members) < SMALL_OPS) count("inSmallRegions", executed);
      if (isSmall) count("inSmallFunctions", executed);
    }
    // What never ran is one more region, since nothing tells its parts apart.
    for (const block of fn.blocks) block.region ??= seeds.length;
  },
});

/** The likeliest path through the seed, and then every desirable way on from any member. */
function grow(seed: Block, predecessors: readonly Block[][], limits: KnobValues<typeof knobs>) {
  const members = new Set([seed]);
  let size = seed.instrs.length;
  let isFull = false;
  const admit = (from: Block, next: Block, flow: number): boolean => {
    const isDesirable =
      flow > 0 &&
      flow >= limits.edgeThreshold * from.weight &&
      next.weight >= limits.weightThreshold * seed.weight;
    if (!isDesirable || members.has(next) || next.region !== undefined) return false;
    const fits = size + next.instrs.length <= limits.maxOps;
    isFull ||= !fits;
    if (fits) size += next.instrs.length;
    return fits && Boolean(members.add(next));
  };
  const forward = (from: Block) =>
    successors(from).map((next) => ({ next, flow: edgeWeight(from, next) }));
  const backward = (from: Block) =>
    at(predecessors, from.id).map((next) => ({ next, flow: edgeWeight(next, from) }));
  for (const edgesOf of [forward, backward]) {
    for (let end: Block | undefined = seed; end; ) {
      const [best]: ReturnType<typeof forward> = edgesOf(end).sort((a, b) => b.flow - a.flow);
      end = best && admit(end, best.next, best.flow) ? best.next : undefined;
    }
  }
  for (const member of members) {
    for (const { next, flow } of forward(member)) admit(member, next, flow);
  }
  return { members: [...members], isFull };
}
