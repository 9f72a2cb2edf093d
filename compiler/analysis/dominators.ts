/** The dominator tree (Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm"). */
import { reversePostorder } from "../ir/cfg.ts";
import type { Block, Fn } from "../ir/ir.ts";
import { at, must } from "../ir/support.ts";

const UNREACHABLE = -1;

/** Unreachable blocks, and blocks made after the tree, are outside it and dominate nothing. */
export class Dominators {
  /** The reachable blocks in reverse postorder, so each follows all of its dominators. */
  readonly order: readonly Block[];
  /** Each block's place in `order`, by block id. The other tables are indexed by that place. */
  private readonly places: Int32Array;
  private readonly parents: Int32Array;
  private childLists: (Block[] | undefined)[] | undefined;
  /** A subtree takes `sizes` consecutive preorder numbers, beginning with its root's. */
  private readonly preorder: Int32Array;
  private readonly sizes: Int32Array;

  constructor(fn: Fn, predecessors: readonly (readonly Block[])[]) {
    this.order = reversePostorder(fn);
    this.places = new Int32Array(fn.blockIds).fill(UNREACHABLE);
    let place = 0;
    for (const block of this.order) this.places[block.id] = place++;
    this.parents = this.findParents(predecessors);
    this.preorder = new Int32Array(place);
    this.sizes = new Int32Array(place).fill(1);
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
    return place > 0 ? this.order[this.parents[place] ?? 0] : undefined;
  }

  /** The blocks that it immediately dominates, in reverse postorder. */
  children(block: Block): readonly Block[] {
    this.childLists ??= this.listChildren();
    return this.childLists[this.place(block)] ?? [];
  }

  /** Whether every path to `b` enters `a`. A block dominates itself. */
  dominates(a: Block, b: Block): boolean {
    const upper = this.place(a);
    const lower = this.place(b);
    if (upper === UNREACHABLE || lower === UNREACHABLE) return false;
    const distance = (this.preorder[lower] ?? 0) - (this.preorder[upper] ?? 0);
    return distance >= 0 && distance < (this.sizes[upper] ?? 0);
  }

  /** The lowest block that dominates both. If one of them is unreachable, that is the entry. */
  common(a: Block, b: Block): Block {
    if (this.dominates(b, a)) return b;
    let upper: Block | undefined = a;
    while (upper && !this.dominates(upper, b)) upper = this.parent(upper);
    return upper ?? at(this.order, 0);
  }

  /** Walks the tree depth first, calling `leave` once a block's whole subtree has been visited. */
  walk(enter: (block: Block) => void, leave?: (block: Block) => void): void {
    const { order, preorder, parents } = this;
    const places = new Int32Array(order.length);
    for (let place = 0; place < order.length; place++) places[preorder[place] ?? 0] = place;
    let open = UNREACHABLE;
    const climbTo = (ancestor: number): void => {
      for (; leave && open !== ancestor; open = open > 0 ? (parents[open] ?? 0) : UNREACHABLE) {
        leave(must(order[open], "block"));
      }
    };
    for (let number = 0; number < places.length; number++) {
      const place = places[number] ?? 0;
      if (place > 0) climbTo(parents[place] ?? 0);
      enter(must(order[place], "block"));
      open = place;
    }
    climbTo(UNREACHABLE);
  }

  private findParents(predecessors: readonly (readonly Block[])[]): Int32Array {
    const { order } = this;
    const parents = new Int32Array(order.length).fill(UNREACHABLE);
    parents[0] = 0;
    for (let again = true; again; ) {
      let changed = false;
      let hasCycle = false;
      for (let node = 1; node < order.length; node++) {
        let parent = UNREACHABLE;
        for (const block of this.deepestFirst(predecessors[order[node]?.id ?? 0] ?? [])) {
          const from = this.place(block);
          if (from >= node) hasCycle = true;
          if (from === UNREACHABLE || parents[from] === UNREACHABLE) continue;
          parent = parent === UNREACHABLE ? from : commonAncestor(parents, parent, from);
        }
        changed ||= parents[node] !== parent;
        parents[node] = parent;
      }
      again = changed && hasCycle;
    }
    return parents;
  }

  /** Taking the deepest predecessor first keeps a long chain of exits to one block linear. */
  private deepestFirst(blocks: readonly Block[]): readonly Block[] {
    return blocks.length > 8 ? blocks.toSorted((a, b) => this.place(b) - this.place(a)) : blocks;
  }

  private numberTree(): void {
    const { order, parents, sizes, preorder } = this;
    // At first, `preorder` holds how far before the end of its parent's numbers a subtree starts.
    for (let place = order.length - 1; place > 0; place--) {
      const parent = parents[place] ?? 0;
      sizes[parent] = (sizes[parent] ?? 0) + (sizes[place] ?? 0);
      preorder[place] = (sizes[parent] ?? 0) - 1;
    }
    for (let place = 1; place < order.length; place++) {
      const parent = parents[place] ?? 0;
      preorder[place] = (preorder[parent] ?? 0) + (sizes[parent] ?? 0) - (preorder[place] ?? 0);
    }
  }

  private listChildren(): (Block[] | undefined)[] {
    const lists = new Array<Block[] | undefined>(this.order.length);
    this.order.forEach((block, place) => {
      const parent = this.parents[place] ?? 0;
      const siblings = lists[parent];
      if (siblings) siblings.push(block);
      else if (place > 0) lists[parent] = [block];
    });
    return lists;
  }
}

function commonAncestor(parents: Int32Array, first: number, second: number): number {
  let a = first;
  let b = second;
  while (a !== b) {
    if (a > b) a = parents[a] ?? 0;
    else b = parents[b] ?? 0;
  }
  return a;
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
