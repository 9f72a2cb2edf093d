/** The part of a control-flow graph that is to become one hyperblock. */
import type { SpeculationKnobs } from "../../backend/speculation.ts";
import { instrCount } from "../../ir/function.ts";
import type { Block, Fn } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import type { Machine } from "../../target/machine.ts";
import { continuations } from "./append.ts";
import type { HyperblockKnobs } from "./hyperblock-knobs.ts";
import type { Sketcher } from "./sketcher.ts";

/** An acyclic stretch of the graph whose paths meet again, and how often they pass each block. */
export interface Region {
  /** In topological order, the entry first. Each has a path to the sink. */
  readonly blocks: readonly Block[];
  /** The edges that the paths take, by their sources. All others become side exits. */
  readonly inner: ReadonlyMap<Block, readonly Block[]>;
  readonly flow: ReadonlyMap<Block, number>;
  /** Where the paths meet. For the body of a loop, that is the entry. */
  readonly sink: Block;
}

/** What the ways of choosing a region need to know, for one entry. */
export interface Selector {
  readonly fn: Fn;
  readonly machine: Machine;
  readonly knobs: HyperblockKnobs;
  readonly speculation: SpeculationKnobs;
  readonly sketcher: Sketcher;
  /** A topological order, in which the header of the entry's loop comes last. */
  rank(block: Block): number;
  /** Whether the block comes after the entry, in the same iteration of the same loop. */
  isAhead(block: Block): boolean;
  /** Why the block cannot run under a predicate. */
  hazard(block: Block): string | undefined;
  decline(block: Block, reason: string): void;
}

/** Whether the block lies ahead, and fits within the limits on a region's size. */
export function mayJoin(block: Block, members: readonly Block[], selector: Selector): boolean {
  const { maxBlocks, maxOps } = selector.knobs;
  const ops = instrCount(members.slice(1)) + block.instrs.length - 1;
  return selector.isAhead(block) && members.length < maxBlocks && ops <= maxOps;
}

export function firstInRank(blocks: Iterable<Block>, selector: Selector): Block {
  let first: Block | undefined;
  for (const block of blocks) {
    if (!first || selector.rank(block) < selector.rank(first)) first = block;
  }
  return must(first, "block");
}

/** The block's continuations, each with the chance that it is taken. */
export function waysOn(block: Block): { to: Block; share: number }[] {
  const edges = continuations(block);
  const end = edges[0];
  if (!end) return [];
  if (edges.length === 1) return [{ to: end.to, share: 1 }];
  const test = at(edges, 1);
  const total = end.weight + test.weight;
  return [
    { to: end.to, share: total > 0 ? end.weight / total : 0.5 },
    { to: test.to, share: total > 0 ? test.weight / total : 0.5 },
  ];
}

/** Whether `to` is an `if` without an `else`, which can be predicated without guarding anything more. */
export function isDetour(from: Block, to: Block): boolean {
  const [next, other] = continuations(to);
  return !other && continuations(from).some((edge) => edge.to !== to && edge.to === next?.to);
}

export function makeRegion(blocks: Region["blocks"], inner: Region["inner"], sink: Block): Region {
  const entry = at(blocks, 0);
  const flow = new Map<Block, number>().set(entry, entry.weight);
  const region = { blocks, inner, flow, sink };
  for (const block of blocks) {
    for (const { to, share } of waysOn(block)) {
      if (to === sink || !innerTargets(region, block).includes(to)) continue;
      flow.set(to, (flow.get(to) ?? 0) + share * must(flow.get(block), "flow"));
    }
  }
  return region;
}

export function innerTargets({ inner }: Region, block: Block): readonly Block[] {
  return must(inner.get(block), "inner edges");
}

export function isOnePath({ inner }: Region): boolean {
  for (const targets of inner.values()) if (targets.length !== 1) return false;
  return true;
}

/** How a block stands to those before it, which it names by their places in the region. */
export interface Place {
  readonly parents: readonly number[];
  /** The entry is its own. */
  readonly dominator: number;
  /** It shares its dominator's guard, uses that of its one edge, or gathers those of several. */
  readonly guardFrom: "dominator" | "edge" | "join";
}

export function placesOf(region: Region): Place[] {
  const { blocks, sink } = region;
  const targets: number[][] = [];
  for (const block of blocks) {
    const list: number[] = [];
    for (const to of innerTargets(region, block))
      list.push(to === sink ? blocks.length : blocks.indexOf(to));
    targets.push(list);
  }
  const places: Place[] = [{ parents: [], dominator: 0, guardFrom: "dominator" }];
  const commonDominator = (a: number, b: number): number =>
    a === b ? a : commonDominator(at(places, Math.max(a, b)).dominator, Math.min(a, b));
  for (let place = 1; place < blocks.length; place++) {
    const parents: number[] = [];
    for (let from = 0; from < targets.length; from++) {
      if (targets[from]?.includes(place)) parents.push(from);
    }
    const dominator = parents.reduce(commonDominator);
    const own = parents.length === 1 ? "edge" : "join";
    const guardFrom = alwaysLeadsTo(targets, dominator, place) ? "dominator" : own;
    places.push({ parents, dominator, guardFrom });
  }
  return places;
}

/** Whether every path from one block reaches the other, or has left by a side exit before it. */
function alwaysLeadsTo(targets: readonly (readonly number[])[], from: number, to: number): boolean {
  const reached = [from];
  for (const place of reached) {
    if (place > to) return false;
    if (place === to) continue;
    for (const next of at(targets, place)) if (!reached.includes(next)) reached.push(next);
  }
  return true;
}
