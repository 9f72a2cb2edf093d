/**
 * Choosing a hyperblock block by block. Going forward from a branch, a block is taken in when the
 * branch that this saves is worth more than running the block on the paths that do not need it.
 */
import type { Block } from "../../ir/ir.ts";
import { isExit } from "../../ir/ops.ts";
import { at, last, must, sum } from "../../ir/support.ts";
import { continuations } from "./append.ts";
import { issueWidth, ReadyTimes } from "./ready-times.ts";
import { firstInRank, makeRegion, mayJoin, type Region, type Selector, waysOn } from "./region.ts";

export function selectBlocks(seed: Block, selector: Selector): Region | undefined {
  const members: Block[] = [];
  const pending = new Map<Block, number>();
  const exits = new Map<Block, number>();
  const include = (block: Block, arriving: number): void => {
    members.push(block);
    for (const { to, share } of waysOn(block)) {
      const waiting = exits.has(to) ? exits : pending;
      waiting.set(to, (waiting.get(to) ?? 0) + arriving * share);
    }
  };
  include(seed, seed.weight);
  while (pending.size > 0) {
    const next = firstInRank(pending.keys(), selector);
    const arriving = must(pending.get(next), "weight");
    const share = arriving > 0 ? arriving / sum(pending.values()) : 0;
    pending.delete(next);
    const inOrder =
      !members.includes(next) &&
      (members.length === 1 || selector.rank(next) > selector.rank(last(members)));
    if (inOrder && accepts(next, share, members, selector)) include(next, arriving);
    else exits.set(next, arriving);
  }
  const [sink] = [...exits].reduce((a, b) => (b[1] > a[1] ? b : a));
  return members.indexOf(sink) > 0 ? undefined : trim(members, sink);
}

/** `share` is that of the paths still in the region which would execute the block. */
function accepts(block: Block, share: number, members: Block[], selector: Selector): boolean {
  const { knobs } = selector;
  const size = block.instrs.length - 1;
  if (!mayJoin(block, members, selector)) return false;
  const harmless = share > 0 && size <= knobs.harmlessOps;
  const pays = harmless || share * knobs.branchCycles >= (1 - share) * idleCost(block, selector);
  const reason = pays ? selector.hazard(block) : "it is too long for how seldom it runs";
  if (reason && share > 0 && share < 1) selector.decline(block, reason);
  return reason === undefined;
}

/** The cycles that a block may add to paths that skip it: its slots, and half its longest chain. */
function idleCost({ instrs }: Block, { fn, machine }: Selector): number {
  const times = new ReadyTimes(fn, machine);
  let height = 0;
  for (const instr of instrs) if (!isExit(instr)) height = Math.max(height, times.issue(instr));
  return (instrs.length - 1) / issueWidth(machine) + height / 2;
}

/** The blocks that `block` jumps forward to, and the sink. */
function forwardTargets(blocks: readonly Block[], sink: Block, block: Block): Block[] {
  const place = blocks.indexOf(block);
  return continuations(block).flatMap(({ to }) =>
    to === sink || blocks.indexOf(to) > place ? [to] : [],
  );
}

/** Drops the blocks that never rejoin, and the straight stretch after the last meeting point. */
function trim(members: readonly Block[], sink: Block): Region | undefined {
  const reaching = new Set([sink]);
  const blocks = members
    .toReversed()
    .filter((block) => {
      const reaches = forwardTargets(members, sink, block).some((to) => reaching.has(to));
      if (reaches) reaching.add(block);
      return reaches;
    })
    .reverse();
  const feeders = blocks.filter((block) => continuations(block).some(({ to }) => to === sink));
  if (feeders.length > 1) {
    const inner = new Map(blocks.map((block) => [block, forwardTargets(blocks, sink, block)]));
    return makeRegion(blocks, inner, sink);
  }
  const place = blocks.indexOf(at(feeders, 0));
  return place === 0 ? undefined : trim(blocks.slice(0, place), at(blocks, place));
}
