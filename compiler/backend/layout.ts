/**
 * Block layout (Pettis and Hansen, "Profile Guided Code Positioning"). The heaviest edges become
 * fall-throughs, and the chains that they form are placed by how strongly the code so far leads to
 * them, which leaves cold code last.
 */
import { terminator } from "../ir/cfg.ts";
import { entryBlock } from "../ir/function.ts";
import type { Block, Fn, Instr } from "../ir/ir.ts";
import { isExit } from "../ir/ops.ts";
import { at, must } from "../ir/support.ts";
import { flag } from "../knobs.ts";
import { definePass } from "../pass.ts";
import { finalTest } from "./complement.ts";
import { Tournament } from "./tournament.ts";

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

/** By block id, each block's chain. */
function formChains(fn: Fn): (Block[] | undefined)[] {
  const next = new Array<Block | undefined>(fn.blockIds);
  const isFollower = new Uint8Array(fn.blockIds);
  /** For the first and the last block of a chain of several. */
  const otherEnd = new Array<Block | undefined>(fn.blockIds);
  for (const { from, to, weight } of finalEdges(fn).sort((a, b) => b.weight - a.weight)) {
    const first = otherEnd[from.id] ?? from;
    const last = otherEnd[to.id] ?? to;
    const mixesHotAndCold = weight === 0 && (from.weight > 0 || to.weight > 0);
    if (next[from.id] || isFollower[to.id] || first === to || mixesHotAndCold) continue;
    next[from.id] = to;
    isFollower[to.id] = 1;
    otherEnd[first.id] = last;
    otherEnd[last.id] = first;
  }
  const chains = new Array<Block[] | undefined>(fn.blockIds);
  for (const first of fn.blocks) {
    if (isFollower[first.id]) continue;
    const chain: Block[] = [];
    for (let block: Block | undefined = first; block; block = next[block.id]) {
      chain.push(block);
      chains[block.id] = chain;
    }
  }
  return chains;
}

/** Only a block's last two exits can become its fall-through. */
function finalEdges(fn: Fn): { from: Block; to: Block; weight: number }[] {
  const edges: ReturnType<typeof finalEdges> = [];
  const add = (from: Block, { targets, weights }: Instr) =>
    edges.push({ from, to: at(targets, 0), weight: at(weights, 0) });
  for (const from of fn.blocks) {
    const end = terminator(from);
    const test = finalTest(from);
    if (end.op === "jump") add(from, end);
    if (test) add(from, test);
  }
  return edges;
}

function placeChains(fn: Fn, chains: readonly (Block[] | undefined)[]): Block[] {
  const order: Block[] = [];
  const isPlaced = new Uint8Array(fn.blockIds);
  const place = (chain: readonly Block[]): void => {
    for (const block of chain) {
      order.push(block);
      isPlaced[block.id] = 1;
    }
  };
  /** The chains that placed code leads to, in the order that it first did. */
  const met: Block[][] = [];
  const numbers = new Map<Block[], number>();
  const pulls = new Tournament(fn.blocks.length);
  const pull = (target: Block, weight: number): void => {
    if (weight <= 0 || isPlaced[target.id]) return;
    const chain = must(chains[target.id], "chain");
    const number = numbers.get(chain) ?? met.push(chain) - 1;
    numbers.set(chain, number);
    pulls.set(number, pulls.score(number) + weight);
  };
  pull(entryBlock(fn), 1);
  for (let number = pulls.winner(); number !== undefined; number = pulls.winner()) {
    const chain = at(met, number);
    pulls.set(number, 0);
    place(chain);
    for (const { instrs } of chain) {
      for (const instr of instrs) {
        if (!isExit(instr)) continue;
        for (let i = 0; i < instr.targets.length; i++)
          pull(at(instr.targets, i), at(instr.weights, i));
      }
    }
  }
  for (const { id } of fn.blocks) if (!isPlaced[id]) place(must(chains[id], "chain"));
  return order;
}
