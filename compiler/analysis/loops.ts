/** Natural loops. A cycle with several entries is no loop, though it may lie in or around one. */
import { successors } from "../ir/cfg.ts";
import type { Block } from "../ir/ir.ts";
import { at } from "../ir/support.ts";
import type { Dominators } from "./dominators.ts";

export interface Loop {
  readonly header: Block;
  /** In reverse postorder, from the header on, with the blocks of inner loops. */
  readonly blocks: Block[];
  /** The blocks that jump back to the header. */
  readonly latches: readonly Block[];
  parent: Loop | undefined;
  readonly children: Loop[];
  /** 1 for an outermost loop. */
  depth: number;
}

export interface Edge {
  readonly from: Block;
  readonly to: Block;
}

export class Loops {
  /** Every loop, each before the loops around it. */
  readonly all: readonly Loop[];
  private readonly innermost: (Loop | undefined)[];

  constructor(dominators: Dominators, predecessors: readonly (readonly Block[])[]) {
    this.innermost = new Array(predecessors.length);
    const all: Loop[] = [];
    for (const header of dominators.order.toReversed()) {
      const isLatch = (block: Block): boolean => dominators.dominates(header, block);
      const sources = predecessors[header.id];
      if (!sources?.some(isLatch)) continue;
      const latches = sources.filter(isLatch);
      const loop: Loop = { header, blocks: [], latches, parent: undefined, children: [], depth: 1 };
      this.claimBody(loop, dominators, predecessors);
      all.push(loop);
    }
    for (const loop of all.toReversed()) {
      loop.depth = (loop.parent?.depth ?? 0) + 1;
      loop.parent?.children.push(loop);
    }
    for (const block of dominators.order) {
      for (let loop = this.loopOf(block); loop; loop = loop.parent) loop.blocks.push(block);
    }
    this.all = all;
  }

  /** The innermost loop that holds the block. */
  loopOf(block: Block): Loop | undefined {
    return this.innermost[block.id];
  }

  isHeader(block: Block): boolean {
    return this.loopOf(block)?.header === block;
  }

  contains(loop: Loop, block: Block): boolean {
    let inner = this.loopOf(block);
    while (inner && inner.depth > loop.depth) inner = inner.parent;
    return inner === loop;
  }

  exits(loop: Loop): Edge[] {
    const edges: Edge[] = [];
    for (const from of loop.blocks) {
      for (const to of successors(from)) if (!this.contains(loop, to)) edges.push({ from, to });
    }
    return edges;
  }

  /** Walks back from the latches, stepping over the inner loops, which are already known. */
  private claimBody(
    loop: Loop,
    dominators: Dominators,
    predecessors: readonly (readonly Block[])[],
  ): void {
    this.innermost[loop.header.id] = loop;
    const pending = [...loop.latches];
    for (let block = pending.pop(); block; block = pending.pop()) {
      let outermost = this.loopOf(block);
      while (outermost?.parent) outermost = outermost.parent;
      if (outermost === loop || !dominators.isReachable(block)) continue;
      if (outermost) outermost.parent = loop;
      else this.innermost[block.id] = loop;
      for (const from of at(predecessors, (outermost?.header ?? block).id)) pending.push(from);
    }
  }
}
