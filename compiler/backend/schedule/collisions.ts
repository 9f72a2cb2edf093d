/**
 * Keeps loads from landing on recent stores. A load waits for a store to its aligned word even if
 * their bytes differ, and greedy scheduling provokes that. Where the two are likely to share a word,
 * the store waits for the load if that is ready in time, and otherwise the load keeps its distance.
 * These edges only add to the order that the dependences require.
 */
import type { Bdd } from "../../analysis/predication/bdd.ts";
import { at, must } from "../../ir/support.ts";
import type { Machine } from "../../target/machine.ts";
import type { Address } from "./addresses.ts";
import type { Node } from "./graph.ts";
import { earliestTimes } from "./priority.ts";

const WORD_BYTES = 8;

/** The chance that two addresses lie in one word, given that they are aligned to their sizes. */
export function chanceOfOneWord(a: Address | undefined, b: Address | undefined): number {
  return a && a.base === b?.base ? chanceOfOneWordAt(a.offset - b.offset) : 0;
}

/** The same, for addresses that many bytes apart. */
export function chanceOfOneWordAt(bytes: bigint): number {
  return Math.max(0, 1 - Math.abs(Number(bytes)) / WORD_BYTES);
}

/** A copy of the graph with more edges, in an order that they all follow; nothing if it needs none. */
export function avoidCollisions(
  nodes: readonly Node[],
  bdd: Bdd,
  { memory: { storeToLoad } }: Machine,
): Node[] | undefined {
  const loads = nodes.filter(({ instr }) => instr.op === "load");
  const pairs = nodes.flatMap((store) => {
    if (store.instr.op !== "store") return [];
    return loads
      .map((load) => ({ store, load, chance: chanceOfOneWord(store.address, load.address) }))
      .filter(({ load, chance }) => chance > 0 && !bdd.disjoint(store.guard, load.guard));
  });
  if (pairs.length === 0) return undefined;

  const graph = new Graph(nodes);
  const earliest = earliestTimes(nodes);
  const timeOf = (node: Node): number => at(earliest, graph.place(node));
  for (const { store, load, chance } of pairs) {
    const gap = bestGap(storeToLoad, chance);
    if (gap.cost < 1 || graph.leadsTo(load, store)) continue;
    const loadFirst = timeOf(load) - timeOf(store) < gap.cost && !graph.leadsTo(store, load);
    if (loadFirst) graph.link(load, store, 0);
    else graph.link(store, load, gap.cycles);
  }
  return graph.sorted();
}

/** How long after the store a load is ready soonest, and what that is expected to cost it. */
function bestGap(penalties: readonly number[], chance: number): { cycles: number; cost: number } {
  return [...penalties, 0]
    .map((penalty, cycles) => ({ cycles, cost: cycles + chance * penalty }))
    .reduce((best, gap) => (gap.cost < best.cost ? gap : best));
}

class Graph {
  private readonly edges: { to: number; latency: number }[][];
  /** For each node, one bit for itself and each node that must follow it. */
  private readonly followers: bigint[];

  constructor(private readonly nodes: readonly Node[]) {
    this.edges = nodes.map(({ successors }) =>
      successors.map(({ to, latency }) => ({ to: this.place(to), latency })),
    );
    this.followers = nodes.map((_, place) => 1n << BigInt(place));
    for (let place = nodes.length - 1; place >= 0; place--) {
      for (const { to } of at(this.edges, place)) this.follow(place, to);
    }
  }

  place(node: Node): number {
    return node.index - at(this.nodes, 0).index;
  }

  leadsTo(from: Node, to: Node): boolean {
    return ((at(this.followers, this.place(from)) >> BigInt(this.place(to))) & 1n) === 1n;
  }

  link(from: Node, to: Node, latency: number): void {
    at(this.edges, this.place(from)).push({ to: this.place(to), latency });
    if (this.leadsTo(from, to)) return;
    for (const node of this.nodes) {
      if (this.leadsTo(node, from)) this.follow(this.place(node), this.place(to));
    }
  }

  /** As near to the old order as the edges allow. */
  sorted(): Node[] {
    const waiting = this.nodes.map(() => 0);
    for (const { to } of this.edges.flat()) waiting[to] = at(waiting, to) + 1;
    const copies = new Map<number, Node>();
    for (let next = waiting.indexOf(0); next >= 0; next = waiting.indexOf(0)) {
      copies.set(next, { ...at(this.nodes, next), index: copies.size, successors: [] });
      for (const { to } of [{ to: next }, ...at(this.edges, next)])
        waiting[to] = at(waiting, to) - 1;
    }
    for (const [place, { successors }] of copies) {
      for (const { to, latency } of at(this.edges, place)) {
        successors.push({ to: must(copies.get(to), "node"), latency });
      }
    }
    return [...copies.values()];
  }

  private follow(place: number, successor: number): void {
    this.followers[place] = at(this.followers, place) | at(this.followers, successor);
  }
}
