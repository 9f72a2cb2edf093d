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
        if (!head || entrances.of(head) === 0) continue;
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

/** Heaviest first, of two blocks or more. A trace enters a loop only at its own start, and never follows a back edge. */
function selectTraces(fn: Fn, analyses: Analyses, limits: KnobValues<typeof knobs>): Block[][] {
  const seeds = fn.blocks.filter((block) => block.weight >= limits.minWeight);
  if (seeds.length === 0) return [];
  const dominators = analyses.dominators();
  const loops = analyses.loops();
  const preds = analyses.predecessors();
  const taken = new Uint8Array(fn.blockIds);
  const mayLink = (from: Block, to: Block): boolean =>
    !loops.isHeader(to) && dominators.place(from) < dominators.place(to);
  const forward = (from: Block): Block | undefined => {
    const next = likeliestContinuation(from);
    if (!next || next.weight <= 0 || taken[next.to.id]) return undefined;
    let reaching = 0;
    for (const { weight } of continuations(from)) reaching += weight;
    const likely = next.weight >= limits.minSuccRatio * reaching;
    return likely && mayLink(from, next.to) ? next.to : undefined;
  };
  const backward = (to: Block): Block | undefined => {
    let from: Block | undefined;
    let most = 0;
    for (const pred of at(preds, to.id)) {
      const weight = continuations(pred).find((edge) => edge.to === to)?.weight ?? 0;
      if (weight <= most) continue;
      from = pred;
      most = weight;
    }
    if (!from || most < limits.minPredRatio * from.weight) return undefined;
    return !taken[from.id] && mayLink(from, to) ? from : undefined;
  };
  const grow = (trace: Block[], step: (block: Block) => Block | undefined): Block[] => {
    for (let next = step(last(trace)); next; next = step(next)) {
      taken[next.id] = 1;
      trace.push(next);
    }
    return trace;
  };
  const traces: Block[][] = [];
  for (const seed of seeds.sort((a, b) => b.weight - a.weight)) {
    if (taken[seed.id]) continue;
    taken[seed.id] = 1;
    const trace = grow(grow([seed], backward).reverse(), forward);
    if (trace.length > 1) traces.push(trace);
  }
  return traces;
}
