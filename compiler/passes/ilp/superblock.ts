/**
 * Superblock formation (Sias, ch. 4). Grows traces along the likeliest edges, then copies each
 * trace's tail so that it has one entry and can be scheduled as a single block. The tails that stay
 * behind for the side entrances may form traces of their own in a later round.
 */
import type { Analyses } from "../../analysis/analyses.ts";
import { terminator } from "../../ir/cfg.ts";
import { instrCount } from "../../ir/function.ts";
import type { Block, Fn } from "../../ir/ir.ts";
import { at, last } from "../../ir/support.ts";
import { factor, flag, integer, type KnobValues, ratio } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { appendSuccessor, continuations, GrowthBudget, likeliestContinuation } from "./append.ts";
import { Entrances } from "./entrances.ts";

const knobs = {
  enabled: flag(false, "Form superblocks."),
  minSuccRatio: ratio(0.7, "Least share of a block's weight that an edge needs to extend a trace."),
  minPredRatio: ratio(
    0.5,
    "Least share of its own weight that a predecessor must send into a trace.",
  ),
  minWeight: integer(10, 1, 1e9, "Fewest executions of a block that starts a trace."),
  maxGrowth: factor(1.5, "Limit on a function's size after tail duplication."),
};

const ROUNDS = 2;

export const superblock = definePass({
  name: "superblock",
  description: "Merges likely paths into blocks with one entry and several exits.",
  knobs,
  counters: { formed: "Superblocks formed.", duplicated: "Operations copied by tail duplication." },
  run(fn, { knobs, analyses, count, remark }) {
    const budget = new GrowthBudget(fn.blocks, knobs.maxGrowth);
    for (let round = 0; round < ROUNDS; round++) {
      const entrances = new Entrances(fn);
      for (const [head, ...rest] of selectTraces(fn, analyses, knobs)) {
        if (!head || rest.length === 0 || entrances.of(head) === 0) continue;
        const sideEntrance = rest.findIndex((block) => entrances.of(block) > 1);
        const tailSize = sideEntrance < 0 ? 0 : instrCount(rest.slice(sideEntrance));
        if (budget.spend(tailSize)) count("duplicated", tailSize);
        else {
          remark(terminator(head).position, "tail duplication would exceed superblock.maxGrowth");
          rest.length = sideEntrance;
        }
        for (const block of rest) appendSuccessor(fn, head, block, entrances);
        if (rest.length > 0) count("formed");
      }
      entrances.sweep();
      analyses.invalidate();
    }
  },
});

/** Heaviest first. A trace enters a loop only at its own start, and never follows a back edge. */
function selectTraces(fn: Fn, analyses: Analyses, limits: KnobValues<typeof knobs>): Block[][] {
  const dominators = analyses.dominators();
  const loops = analyses.loops();
  const preds = analyses.predecessors();
  const taken = new Set<Block>();
  const mayLink = (from: Block, to: Block): boolean =>
    !loops.isHeader(to) && dominators.place(from) < dominators.place(to);
  const forward = (from: Block): Block | undefined => {
    const next = likeliestContinuation(from);
    const reaching = continuations(from).reduce((total, { weight }) => total + weight, 0);
    const likely = next && next.weight > 0 && next.weight >= limits.minSuccRatio * reaching;
    return likely && !taken.has(next.to) && mayLink(from, next.to) ? next.to : undefined;
  };
  const backward = (to: Block): Block | undefined => {
    const weightFrom = (from: Block) =>
      continuations(from).find((edge) => edge.to === to)?.weight ?? 0;
    const [from] = at(preds, to.id).toSorted((a, b) => weightFrom(b) - weightFrom(a));
    const likely =
      from && weightFrom(from) > 0 && weightFrom(from) >= limits.minPredRatio * from.weight;
    return likely && !taken.has(from) && mayLink(from, to) ? from : undefined;
  };
  const grow = (seed: Block, step: (block: Block) => Block | undefined): Block[] => {
    const path = [seed];
    for (let next = step(seed); next; next = step(last(path))) {
      taken.add(next);
      path.push(next);
    }
    return path;
  };
  const seeds = fn.blocks.filter((block) => block.weight >= limits.minWeight);
  return seeds
    .sort((a, b) => b.weight - a.weight)
    .flatMap((seed) => {
      if (taken.has(seed)) return [];
      taken.add(seed);
      return [[...grow(seed, backward).reverse(), ...grow(seed, forward).slice(1)]];
    });
}
