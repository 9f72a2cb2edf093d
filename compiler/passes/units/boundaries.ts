/**
 * What the regions of a function need to know of each other, gathered once before a pass. It stays
 * true while they are changed one by one, since no pass makes a region read, write or reach anything
 * outside it that it did not before.
 */
import { Dominators } from "../../analysis/dominators.ts";
import { Liveness } from "../../analysis/predication/liveness.ts";
import { predecessors, successors } from "../../ir/cfg.ts";
import type { Block, Fn, Reg } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";

export interface Region {
  readonly number: number;
  readonly members: Block[];
  /** The members that other regions lead to, and how often they do. */
  readonly entries: Map<Block, number>;
  /** The latest place of an entry, in reverse postorder. */
  lastEntry: number;
  /** The nearest block outside it that dominates all its entries, unless it starts the function. */
  gate: Block | undefined;
}

/** A block's place in the graph as it was. */
interface Vertex {
  readonly block: Block;
  readonly region: Region;
  readonly liveIn: readonly Reg[];
  readonly next: Vertex[];
  /** The earliest place in reverse postorder that control can get to from here. */
  earliest: number;
  /** The last search that came here. */
  search: number;
}

export class Boundaries {
  /** In the order of their first blocks, so the function's entry is in the first. */
  readonly regions: readonly Region[];
  private readonly vertices = new Map<Block, Vertex>();
  private readonly writers: (Region | "several" | undefined)[];
  private searches = 0;

  constructor(fn: Fn) {
    const liveness = new Liveness(fn);
    const regions = new Map<number, Region>();
    for (const block of fn.blocks) {
      const number = must(block.region, "region");
      const region: Region = regions.get(number) ?? {
        number,
        members: [],
        entries: new Map(),
        lastEntry: -1,
        gate: undefined,
      };
      regions.set(number, region);
      region.members.push(block);
      const liveIn = liveness.liveIn(block);
      this.vertices.set(block, { block, region, liveIn, next: [], earliest: -1, search: 0 });
    }
    this.regions = [...regions.values()];
    this.writers = new Array(fn.regTypes.length);
    for (const vertex of this.vertices.values()) this.survey(vertex);
    const preds = predecessors(fn);
    const dominators = new Dominators(fn, preds);
    this.findEarliest(dominators.order, preds);
    for (const region of this.regions) locate(region, dominators);
  }

  regionOf(block: Block): Region {
    return this.vertex(block).region;
  }

  liveIn(block: Block): readonly Reg[] {
    return this.vertex(block).liveIn;
  }

  isWrittenOutside(region: Region, reg: Reg): boolean {
    return (this.writers[reg] ?? region) !== region;
  }

  /** The entries of a region that control can come to first, from a block outside it. */
  entriesAfter(start: Block, region: Region): Block[] {
    const search = ++this.searches;
    const reached = [this.vertex(start)];
    let missing = region.entries.size;
    for (const { next } of reached) {
      if (missing === 0) break;
      for (const vertex of next) {
        if (vertex.search === search) continue;
        vertex.search = search;
        if (vertex.region === region) missing--;
        else if (vertex.earliest <= region.lastEntry) reached.push(vertex);
      }
    }
    return [...region.entries.keys()].filter((entry) => this.vertex(entry).search === search);
  }

  private survey({ block, region, next }: Vertex): void {
    for (const successor of successors(block)) next.push(this.vertex(successor));
    for (const { dests, targets, weights } of block.instrs) {
      for (const reg of dests) {
        this.writers[reg] = this.isWrittenOutside(region, reg) ? "several" : region;
      }
      targets.forEach((target, index) => {
        const { entries } = this.regionOf(target);
        if (entries === region.entries) return;
        entries.set(target, (entries.get(target) ?? 0) + at(weights, index));
      });
    }
  }

  private findEarliest(order: readonly Block[], preds: readonly (readonly Block[])[]): void {
    order.forEach((start, place) => {
      const pending = [start];
      for (let block = pending.pop(); block; block = pending.pop()) {
        const vertex = this.vertex(block);
        if (vertex.earliest >= 0) continue;
        vertex.earliest = place;
        for (const from of at(preds, block.id)) pending.push(from);
      }
    });
  }

  private vertex(block: Block): Vertex {
    return must(this.vertices.get(block), "block of the function");
  }
}

/** Bounds the searches for a region's entries, which would otherwise each cross the whole function. */
function locate(region: Region, dominators: Dominators): void {
  const entries = [...region.entries.keys()];
  let gate = entries[0] && dominators.parent(entries[0]);
  for (const entry of entries) {
    region.lastEntry = Math.max(region.lastEntry, dominators.place(entry));
    while (gate && (gate === entry || !dominators.dominates(gate, entry)))
      gate = dominators.parent(gate);
  }
  if (region.members[0] !== dominators.order[0]) region.gate = gate;
}
