/** Writes new control flow a block at a time, and puts the items of a sequence in a new order. */
import type { Item, Sequence } from "../../analysis/nests/sequences.ts";
import { Builder } from "../../ir/builder.ts";
import { phis, renamePhiInputs, retarget, successors } from "../../ir/cfg.ts";
import { newBlock } from "../../ir/function.ts";
import type { Block, Fn, Instr, Operand } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";

/** A builder that appends to `block`, which has no exit yet. */
export class Flow extends Builder {
  constructor(
    fn: Fn,
    public block: Block,
  ) {
    super(fn, block.instrs);
  }

  newBlock(weight: number): Block {
    const block = newBlock(this.fn, weight);
    this.fn.blocks.push(block);
    return block;
  }

  /** Goes on writing in another block. */
  resume(block: Block): void {
    this.block = block;
    this.instrs = block.instrs;
  }

  /** Ends the block with a jump, and goes on writing in `next`. */
  goTo(target: Block, next = target): void {
    this.jump(target, this.block.weight);
    this.resume(next);
  }

  /** Leaves for `otherwise` unless the test holds, which it does `weight` times. */
  require(test: Operand, otherwise: Block, weight: number): void {
    const next = this.newBlock(weight);
    this.branch(test, next, otherwise, [weight, Math.max(0, this.block.weight - weight)]);
    this.resume(next);
  }

  /** Writes what `emit` does so that it runs only if the test holds, which it does `weight` times. */
  when(test: Operand, weight: number, emit: () => void): void {
    const after = this.newBlock(this.block.weight);
    this.require(test, after, weight);
    emit();
    this.goTo(after);
  }
}

/** Code with one way in. Its last block has no exit. */
export interface Piece {
  readonly entry: Block;
  readonly end: Block;
}

/**
 * Takes a sequence out of its function, for `write` to put back in any order by calling `place` once
 * for each item. The blocks that held the items' statements become unreachable.
 */
export function rewriteSequence(
  fn: Fn,
  { first, last, items }: Sequence,
  write: (flow: Flow, place: (item: Item) => void) => void,
): void {
  const flow = new Flow(fn, first);
  const pieces = new Map(items.map((item) => [item, detach(flow, item)]));
  first.instrs.pop();
  last.instrs.splice(0, phis(last).length);
  write(flow, (item) => {
    const { entry, end } = must(pieces.get(item), "piece");
    if (item.span) flow.goTo(entry, end);
    else flow.instrs.push(at(item.sites, 0).instr);
  });
  flow.goTo(last);
}

function detach(flow: Flow, { sites, span }: Item): Piece {
  const { instr, block } = at(sites, 0);
  if (!span) return { entry: block, end: block };
  const holding = (instrs: Instr[]): Block =>
    Object.assign(flow.newBlock(span.head.weight), { instrs });
  const [entry, end] = [holding([instr]), holding(phis(span.join))];
  for (const from of [entry, ...span.inside]) retarget(from, span.join, end);
  for (const to of successors(entry)) renamePhiInputs(to, span.head, entry);
  return { entry, end };
}
