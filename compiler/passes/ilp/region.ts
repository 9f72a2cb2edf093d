/** Choosing the blocks of a hyperblock. */
import type { Block } from "../../ir/ir.ts";
import { at, last, sum } from "../../ir/support.ts";
import { continuations } from "./append.ts";

/** An acyclic stretch of the graph whose paths meet again, and how often they pass each block. */
export interface Region {
  /** In topological order, the entry first. Each has a path to the sink. */
  readonly blocks: readonly Block[];
  readonly flow: ReadonlyMap<Block, number>;
  /** Where the paths meet. Edges to any other block outside the region become side exits. */
  readonly sink: Block;
}

export interface RegionPolicy {
  /** A topological order, in which the header of the seed's loop comes last. */
  rank(block: Block): number;
  /** Whether to take in a block that this share of the paths still in the region would execute. */
  accepts(block: Block, share: number, members: readonly Block[]): boolean;
}

export function selectRegion(seed: Block, policy: RegionPolicy): Region | undefined {
  const flow = new Map([[seed, seed.weight]]);
  const members: Block[] = [];
  const pending = new Map<Block, number>();
  const exits = new Map<Block, number>();
  const include = (block: Block, arriving: number): void => {
    members.push(block);
    flow.set(block, arriving);
    const edges = continuations(block);
    const total = sum(edges.map(({ weight }) => weight));
    for (const { to, weight } of edges) {
      const share = total > 0 ? weight / total : 1 / edges.length;
      const waiting = exits.has(to) ? exits : pending;
      waiting.set(to, (waiting.get(to) ?? 0) + arriving * share);
    }
  };
  include(seed, seed.weight);
  while (pending.size > 0) {
    const [next, arriving] = [...pending].reduce((a, b) =>
      policy.rank(b[0]) < policy.rank(a[0]) ? b : a,
    );
    const share = arriving > 0 ? arriving / sum(pending.values()) : 0;
    pending.delete(next);
    const inOrder =
      !members.includes(next) &&
      (members.length === 1 || policy.rank(next) > policy.rank(last(members)));
    if (inOrder && policy.accepts(next, share, members)) include(next, arriving);
    else exits.set(next, arriving);
  }
  const [sink] = [...exits].reduce((a, b) => (b[1] > a[1] ? b : a));
  return members.indexOf(sink) > 0 ? undefined : trim(members, flow, sink);
}

/** The region's blocks that `block` jumps forward to, and the sink. */
export function innerTargets({ blocks, sink }: Omit<Region, "flow">, block: Block): Block[] {
  const place = blocks.indexOf(block);
  return continuations(block).flatMap(({ to }) =>
    to === sink || blocks.indexOf(to) > place ? [to] : [],
  );
}

/** Drops the blocks that never rejoin, and the straight stretch after the last meeting point. */
function trim(members: readonly Block[], flow: Region["flow"], sink: Block): Region | undefined {
  const reaching = new Set([sink]);
  const blocks = members
    .toReversed()
    .filter((block) => {
      const reaches = innerTargets({ blocks: members, sink }, block).some((to) => reaching.has(to));
      if (reaches) reaching.add(block);
      return reaches;
    })
    .reverse();
  const feeders = blocks.filter((block) => continuations(block).some(({ to }) => to === sink));
  if (feeders.length > 1) return { blocks, flow, sink };
  const place = blocks.indexOf(at(feeders, 0));
  return place === 0 ? undefined : trim(blocks.slice(0, place), flow, at(blocks, place));
}
