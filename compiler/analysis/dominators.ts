/** The dominator tree (Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm"). */
import { reversePostorder } from "../ir/cfg.ts";
import type { Block, Fn } from "../ir/ir.ts";
import { at } from "../ir/support.ts";

const UNREACHABLE = -1;

/** Unreachable blocks, and blocks made after the tree, are outside it and dominate nothing. */
export class Dominators {
  /** The reachable blocks in reverse postorder, so each follows all of its dominators. */
  readonly order: readonly Block[];
  /** Each block's place in `order`, by block id. The other tables are indexed by that place. */
  private readonly places: Int32Array;
  private readonly parents: Int32Array;
  private readonly childLists: Block[][];
  /** A subtree takes `sizes` consecutive preorder numbers, beginning with its root's. */
  private readonly preorder: Int32Array;
  private readonly sizes: Int32Array;

  constructor(fn: Fn, predecessors: readonly (readonly Block[])[]) {
    this.order = reversePostorder(fn);
    this.places = new Int32Array(fn.blockIds).fill(UNREACHABLE);
    this.order.forEach((block, place) => {
      this.places[block.id] = place;
    });
    this.parents = findParents(
      this.order.map((block) => at(predecessors, block.id).map((from) => this.place(from))),
    );
    this.childLists = this.order.map(() => []);
    this.preorder = new Int32Array(this.order.length);
    this.sizes = new Int32Array(this.order.length).fill(1);
    this.numberTree();
  }

  /** The block's index in `order`, or -1 if it is unreachable. */
  place(block: Block): number {
    return this.places[block.id] ?? UNREACHABLE;
  }

  isReachable(block: Block): boolean {
    return this.place(block) !== UNREACHABLE;
  }

  /** The immediate dominator; the entry has none. */
  parent(block: Block): Block | undefined {
    const place = this.place(block);
    return place > 0 ? this.order[at(this.parents, place)] : undefined;
  }

  /** The blocks that it immediately dominates, in reverse postorder. */
  children(block: Block): readonly Block[] {
    return this.childLists[this.place(block)] ?? [];
  }

  /** Whether every path to `b` enters `a`. A block dominates itself. */
  dominates(a: Block, b: Block): boolean {
    const upper = this.place(a);
    const lower = this.place(b);
    if (upper === UNREACHABLE || lower === UNREACHABLE) return false;
    const distance = at(this.preorder, lower) - at(this.preorder, upper);
    return distance >= 0 && distance < at(this.sizes, upper);
  }

  /** Walks the tree depth first, calling `leave` once a block's whole subtree has been visited. */
  walk(enter: (block: Block) => void, leave?: (block: Block) => void): void {
    const stack = [{ block: at(this.order, 0), entered: false }];
    for (let top = stack.pop(); top; top = stack.pop()) {
      if (top.entered) {
        leave?.(top.block);
        continue;
      }
      enter(top.block);
      stack.push({ block: top.block, entered: true });
      for (const block of this.children(top.block).toReversed()) {
        stack.push({ block, entered: false });
      }
    }
  }

  private numberTree(): void {
    const { order, parents, sizes, preorder } = this;
    for (let place = order.length - 1; place > 0; place--) {
      const parent = at(parents, place);
      sizes[parent] = at(sizes, parent) + at(sizes, place);
    }
    const taken = new Int32Array(order.length).fill(1);
    for (let place = 1; place < order.length; place++) {
      const parent = at(parents, place);
      at(this.childLists, parent).push(at(order, place));
      preorder[place] = at(preorder, parent) + at(taken, parent);
      taken[parent] = at(taken, parent) + at(sizes, place);
    }
  }
}

/** Immediate dominators of a graph whose nodes are numbered in reverse postorder. */
function findParents(predecessors: readonly (readonly number[])[]): Int32Array {
  const parents = new Int32Array(predecessors.length).fill(UNREACHABLE);
  parents[0] = 0;
  const commonAncestor = (first: number, second: number): number => {
    let a = first;
    let b = second;
    while (a !== b) {
      if (a > b) a = at(parents, a);
      else b = at(parents, b);
    }
    return a;
  };
  // Taking the deepest predecessor first keeps a long chain of exits to one block linear.
  const deepestFirst = predecessors.map((list) => list.toSorted((a, b) => b - a));
  for (let changed = true; changed; ) {
    changed = false;
    for (let node = 1; node < predecessors.length; node++) {
      let parent = UNREACHABLE;
      for (const from of at(deepestFirst, node)) {
        if (from === UNREACHABLE || parents[from] === UNREACHABLE) continue;
        parent = parent === UNREACHABLE ? from : commonAncestor(parent, from);
      }
      changed ||= parents[node] !== parent;
      parents[node] = parent;
    }
  }
  return parents;
}

/** Each block's dominance frontier, by block id: the joins where its dominance ends. */
export function dominanceFrontiers(
  dominators: Dominators,
  predecessors: readonly (readonly Block[])[],
): Block[][] {
  const frontiers = predecessors.map((): Block[] => []);
  for (const join of dominators.order) {
    const stop = dominators.parent(join);
    for (const from of at(predecessors, join.id)) {
      let runner = dominators.isReachable(from) ? from : undefined;
      for (; runner && runner !== stop; runner = dominators.parent(runner)) {
        const frontier = at(frontiers, runner.id);
        if (frontier.at(-1) === join) break;
        frontier.push(join);
      }
    }
  }
  return frontiers;
}
