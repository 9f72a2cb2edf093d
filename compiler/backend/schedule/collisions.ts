/**
 * Keeps loads from landing on recent stores. A load waits for a store to its aligned word even if
 * their bytes differ, and greedy scheduling provokes that. Where the two are likely to share a word,
 * the store waits for the load if that is ready in time, and otherwise the load keeps its distance.
 * These edges only add to the order that the dependences require.
 */
import type { Bdd } from "../../analysis/predication/bdd.ts";
import { append, at, must } from "../../ir/support.ts";
import type { Machine } from "../../target/machine.ts";
import type { Address } from "./addresses.ts";
import { type Edge, makeNode, type Node } from "./graph.ts";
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
  machine: Machine,
): Node[] | undefined {
  let graph: Graph | undefined;
  for (const store of nodes) {
    if (store.instr.op !== "store" || !store.address) continue;
    for (const load of nodes) {
      const chance = load.instr.op === "load" ? chanceOfOneWord(store.address, load.address) : 0;
      if (chance === 0 || bdd.disjoint(store.guard, load.guard)) continue;
      const gap = bestGap(machine.memory.storeToLoad, chance);
      if (gap.cost < 1) continue;
      if (!graph) earliestTimes(nodes);
      graph ??= new Graph(nodes);
      if (graph.leadsTo(load, store)) continue;
      const loadFirst = load.earliest - store.earliest < gap.cost && !graph.leadsTo(store, load);
      if (loadFirst) graph.link(load, store, 0);
      else graph.link(store, load, gap.cycles);
    }
  }
  return graph?.sorted();
}

/** How long after the store a load is ready soonest, and what that is expected to cost it. */
function bestGap(penalties: readonly number[], chance: number): { cycles: number; cost: number } {
  let best = { cycles: 0, cost: Infinity };
  for (let cycles = 0; cycles <= penalties.length; cycles++) {
    const cost = cycles + chance * (penalties[cycles] ?? 0);
    if (cost < best.cost) best = { cycles, cost };
  }
  return best;
}

class Graph {
  /** The new edges, by the node that they leave. */
  private readonly added = new Map<Node, Edge[]>();
  /** For each node, a row of `words` with one bit for itself and each node that must follow it. */
  private readonly followers: Int32Array;
  private readonly words: number;
  private readonly first: number;

  constructor(private readonly nodes: readonly Node[]) {
    this.first = at(nodes, 0).index;
    this.words = (nodes.length + 31) >> 5;
    this.followers = new Int32Array(nodes.length * this.words);
    for (let place = nodes.length - 1; place >= 0; place--) {
      const node = at(nodes, place);
      this.followers[place * this.words + (place >> 5)] = 1 << place;
      for (const { to } of node.successors) this.follow(node, to);
    }
  }

  leadsTo(from: Node, to: Node): boolean {
    const place = to.index - this.first;
    return ((this.followers[this.row(from) + (place >> 5)] ?? 0) & (1 << place)) !== 0;
  }

  link(from: Node, to: Node, latency: number): void {
    append(this.added, from, { to, latency });
    if (this.leadsTo(from, to)) return;
    for (const node of this.nodes) if (this.leadsTo(node, from)) this.follow(node, to);
  }

  /** As near to the old order as the edges allow; nothing if none was added. */
  sorted(): Node[] | undefined {
    if (this.added.size === 0) return undefined;
    const { nodes, first } = this;
    for (const node of nodes) node.waiting = 0;
    for (const node of nodes) for (const { to } of this.edgesOf(node)) to.waiting++;
    const copies = new Map<Node, Node>();
    for (let place = 0; place < nodes.length; ) {
      const node = at(nodes, place++);
      if (node.waiting !== 0) continue;
      node.waiting = -1;
      const { instr, kind, guard, writes, mobility, address } = node;
      copies.set(node, makeNode(instr, kind, copies.size, guard, writes, mobility, address));
      for (const { to } of this.edgesOf(node)) {
        if (--to.waiting === 0) place = Math.min(place, to.index - first);
      }
    }
    for (const node of nodes) {
      const { successors } = must(copies.get(node), "node");
      for (const { to, latency } of this.edgesOf(node)) {
        successors.push({ to: must(copies.get(to), "node"), latency });
      }
    }
    return [...copies.values()];
  }

  private edgesOf(node: Node): readonly Edge[] {
    const added = this.added.get(node);
    return added ? node.successors.concat(added) : node.successors;
  }

  private row({ index }: Node): number {
    return (index - this.first) * this.words;
  }

  private follow(node: Node, successor: Node): void {
    const { followers } = this;
    const own = this.row(node);
    const other = this.row(successor);
    for (let word = 0; word < this.words; word++) {
      followers[own + word] = (followers[own + word] ?? 0) | (followers[other + word] ?? 0);
    }
  }
}
