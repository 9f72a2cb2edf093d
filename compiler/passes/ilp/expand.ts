/**
 * Branch target expansion (Sias, 4.2.1). Appends a copy of a block's dominant successor to it,
 * taking the edges that gain most for their size until the growth budget is spent.
 */
import { terminator } from "../../ir/cfg.ts";
import type { Block } from "../../ir/ir.ts";
import { factor, flag, integer, ratio } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { appendSuccessor, GrowthBudget, likeliestContinuation } from "./append.ts";
import { Entrances } from "./entrances.ts";

export const expand = definePass({
  name: "expand",
  description: "Extends blocks with copies of their likeliest successors.",
  knobs: {
    enabled: flag(false, "Expand branch targets."),
    growthRatio: factor(1.2, "Limit on the growth of a function's executed code."),
    minEdgeProb: ratio(0.6, "Least share of a block's weight that the edge must carry."),
    minWeight: integer(10, 1, 1e9, "Fewest executions of the edge."),
  },
  counters: { expanded: "Targets appended.", duplicated: "Operations copied." },
  run(fn, { knobs, analyses, count, remark }) {
    const loops = analyses.loops();
    const entrances = new Entrances(fn);
    const budget = new GrowthBudget(
      fn.blocks.filter(({ weight }) => weight > 0),
      knobs.growthRatio,
    );
    const candidate = (from: Block) => {
      const edge = entrances.of(from) > 0 ? likeliestContinuation(from) : undefined;
      if (!edge || edge.to === from || loops.isHeader(edge.to)) return undefined;
      if (edge.weight < Math.max(knobs.minWeight, knobs.minEdgeProb * from.weight))
        return undefined;
      return {
        from,
        to: edge.to,
        gain: edge.weight / Math.sqrt(from.instrs.length + edge.to.instrs.length),
      };
    };

    let open = fn.blocks;
    for (;;) {
      const candidates = open.flatMap((block) => candidate(block) ?? []);
      if (candidates.length === 0) break;
      const { from, to } = candidates.reduce((a, b) => (b.gain > a.gain ? b : a));
      open = candidates.map((other) => other.from);
      const size = entrances.of(to) > 1 ? to.instrs.length : 0;
      if (budget.spend(size)) {
        appendSuccessor(fn, from, to, entrances);
        count("expanded");
        count("duplicated", size);
      } else {
        remark(terminator(from).position, "copying the target would exceed expand.growthRatio");
        open = open.filter((block) => block !== from);
      }
    }
    entrances.sweep();
  },
});
