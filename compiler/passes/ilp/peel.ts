/**
 * Loop peeling (Sias, 5.4.4). The first iterations of an inner loop that seldom makes many are copied
 * ahead of it, where a hyperblock or a superblock of the code around can take them in. The profile
 * gives only the mean trip count, so each iteration is taken to repeat with the same chance.
 */
import type { Loop } from "../../analysis/loops.ts";
import { edgeWeight, retarget, successors } from "../../ir/cfg.ts";
import { cloneBlocks } from "../../ir/clone.ts";
import { instrCount } from "../../ir/function.ts";
import type { Block, Fn } from "../../ir/ir.ts";
import { append, at, must, sum } from "../../ir/support.ts";
import { factor, flag, integer, type KnobValues, ratio } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { forgetInlinedRestrict, GrowthBudget } from "./append.ts";

const knobs = {
  enabled: flag(false, "Peel inner loops that make few iterations."),
  minUse: ratio(0.8, "Least share of a loop's entries that must reach a peeled iteration."),
  minCoverage: ratio(0.3, "Least share of a loop's entries that must end within the peeled ones."),
  maxOps: integer(35, 1, 10_000, "Most operations in a loop's peeled iterations."),
  maxIters: integer(6, 1, 64, "Most iterations peeled from a loop."),
  minWeight: integer(10, 1, 1e9, "Fewest entries to the loop."),
  maxGrowth: factor(1.5, "Limit on a function's size after peeling."),
};

export const peel = definePass({
  name: "peel",
  description: "Copies the first iterations of short inner loops ahead of them.",
  knobs,
  counters: {
    peeled: "Loops peeled.",
    iterations: "Iterations copied.",
    duplicated: "Operations copied.",
  },
  run(fn, { knobs, analyses, count, remark }) {
    const budget = new GrowthBudget(fn.blocks, knobs.maxGrowth);
    const inner = analyses.loops().all.filter(({ children }) => children.length === 0);
    const peeler = new Peeler(fn, analyses.predecessors());
    for (const loop of inner.sort((a, b) => b.header.weight - a.header.weight)) {
      const { header, blocks, latches } = loop;
      const entries = header.weight - sum(latches.map((latch) => edgeWeight(latch, header)));
      if (entries < knobs.minWeight) continue;
      const repeats = 1 - entries / header.weight;
      const size = instrCount(blocks);
      const iterations = iterationsToPeel(repeats, size, knobs);
      // A loop that runs long is no opportunity.
      if (1 - repeats ** Math.max(1, iterations) < knobs.minCoverage) continue;
      const reason = obstacle(loop, iterations, () => budget.spend(iterations * size));
      if (reason) {
        remark(header.instrs[0]?.position, `not peeled: ${reason}`);
        continue;
      }
      for (let i = 0; i < iterations; i++) peeler.peelOnce(loop, 1 - repeats);
      count("peeled");
      count("iterations", iterations);
      count("duplicated", iterations * size);
    }
    peeler.placeCopies();
  },
});

function iterationsToPeel(repeats: number, size: number, limits: KnobValues<typeof knobs>): number {
  const most = Math.min(limits.maxIters, Math.floor(limits.maxOps / size));
  let iterations = 0;
  while (iterations < most && repeats ** iterations >= limits.minUse) iterations++;
  return iterations;
}

function obstacle({ blocks }: Loop, iterations: number, pay: () => boolean): string | undefined {
  const calls = ({ instrs, weight }: Block) => weight > 0 && instrs.some(({ op }) => op === "call");
  if (blocks.some(calls)) return "the loop makes a call";
  if (iterations === 0) return "its body is larger than peel.maxOps";
  return pay() ? undefined : "the copy would exceed peel.maxGrowth";
}

class Peeler {
  /** The copies that are to stand ahead of each header. */
  private readonly ahead = new Map<Block, Block[]>();
  /** The copies that lead to each block, or once did. */
  private readonly newPredecessors = new Map<Block, Block[]>();

  constructor(
    private readonly fn: Fn,
    private readonly predecessors: readonly (readonly Block[])[],
  ) {}

  /** The copy takes `share` of the loop's weight, and all its entries. */
  peelOnce({ header, blocks }: Loop, share: number): void {
    const copies = cloneBlocks(this.fn, blocks, share);
    const first = must(copies.get(header), "copy");
    const sources = at(this.predecessors, header.id).concat(this.newPredecessors.get(header) ?? []);
    for (const block of sources) if (!copies.has(block)) retarget(block, header, first);
    for (const copy of copies.values()) {
      retarget(copy, first, header);
      forgetInlinedRestrict(copy.instrs);
      append(this.ahead, header, copy);
      for (const successor of successors(copy)) append(this.newPredecessors, successor, copy);
    }
  }

  placeCopies(): void {
    const { fn, ahead } = this;
    if (ahead.size > 0)
      fn.blocks = fn.blocks.flatMap((block) => [...(ahead.get(block) ?? []), block]);
  }
}
