/**
 * Block layout (Pettis and Hansen, "Profile Guided Code Positioning"). The heaviest edges become
 * fall-throughs, and the chains that they form are placed by how strongly the code so far leads to
 * them, which leaves cold code last.
 */
import { terminator } from "../ir/cfg.ts";
import { entryBlock } from "../ir/function.ts";
import type { Block, Fn } from "../ir/ir.ts";
import { at, last, must } from "../ir/support.ts";
import { flag } from "../knobs.ts";
import { definePass } from "../pass.ts";
import { finalTest } from "./complement.ts";

export const layout = definePass({
  name: "layout",
  description: "Orders blocks so that likely paths fall through and cold code comes last.",
  knobs: { enabled: flag(true, "Lay blocks out by their weights.") },
  counters: { moved: "Blocks that changed place." },
  run(fn, { count }) {
    const order = placeChains(fn, formChains(fn));
    count("moved", order.filter((block, place) => block !== fn.blocks[place]).length);
    fn.blocks = order;
  },
});

/** Each block's chain. Only a block's last two exits can become its fall-through. */
function formChains(fn: Fn): Map<Block, Block[]> {
  const chains = new Map(fn.blocks.map((block) => [block, [block]]));
  const edges = fn.blocks.flatMap((from) => {
    const end = terminator(from);
    const test = finalTest(from);
    if (end.op !== "jump") return [];
    return [end, ...(test ? [test] : [])].map((exit) => ({
      from,
      to: at(exit.targets, 0),
      weight: at(exit.weights, 0),
    }));
  });
  for (const { from, to, weight } of edges.sort((a, b) => b.weight - a.weight)) {
    const front = must(chains.get(from), "chain");
    const back = must(chains.get(to), "chain");
    const mixesHotAndCold = weight === 0 && (from.weight > 0 || to.weight > 0);
    if (front === back || last(front) !== from || back[0] !== to || mixesHotAndCold) continue;
    for (const block of back) {
      front.push(block);
      chains.set(block, front);
    }
  }
  return chains;
}

function placeChains(fn: Fn, chains: ReadonlyMap<Block, Block[]>): Block[] {
  const placed = new Set<Block[]>();
  const pull = new Map<Block[], number>();
  for (let chain = chains.get(entryBlock(fn)); chain; chain = strongest(pull)) {
    placed.add(chain);
    pull.delete(chain);
    for (const { targets, weights } of chain.flatMap((block) => block.instrs)) {
      targets.forEach((target, i) => {
        const next = must(chains.get(target), "chain");
        const weight = at(weights, i);
        if (weight > 0 && !placed.has(next)) pull.set(next, (pull.get(next) ?? 0) + weight);
      });
    }
  }
  for (const chain of chains.values()) placed.add(chain);
  return [...placed].flat();
}

function strongest(pull: ReadonlyMap<Block[], number>): Block[] | undefined {
  let best: Block[] | undefined;
  let most = 0;
  for (const [chain, weight] of pull) if (weight > most) [best, most] = [chain, weight];
  return best;
}
