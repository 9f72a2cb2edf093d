/** Reading and editing the control-flow graph, keeping phis and profile weights right. */
import { entryBlock, newBlock } from "./function.ts";
import { makeInstr } from "./instr.ts";
import type { Block, Fn, Instr, Operand } from "./ir.ts";
import { at, last, must } from "./support.ts";

export function terminator(block: Block): Instr {
  return last(block.instrs);
}

export function phis(block: Block): Instr[] {
  const end = block.instrs.findIndex((instr) => instr.op !== "phi");
  return block.instrs.slice(0, end < 0 ? undefined : end);
}

/** Each successor once, in the order of the exits. Bundled code's fall-through is not among them. */
export function successors(block: Block): Block[] {
  const found: Block[] = [];
  for (const instr of block.instrs) for (const target of instr.targets) found.push(target);
  const distinct = found.length < 2 || (found.length === 2 && found[0] !== found[1]);
  return distinct ? found : [...new Set(found)];
}

/** Each block's predecessors, once each, indexed by block id. */
export function predecessors(fn: Fn): Block[][] {
  const lists: Block[][] = [];
  for (let id = 0; id < fn.blockIds; id++) lists.push([]);
  for (const block of fn.blocks) {
    for (const successor of successors(block)) at(lists, successor.id).push(block);
  }
  return lists;
}

/** The reachable blocks, each before its successors except along back edges. */
export function reversePostorder(fn: Fn): Block[] {
  const seen = new Uint8Array(fn.blockIds);
  const order: Block[] = [];
  const stack: { block: Block; pending: Block[] }[] = [];
  const enter = (block: Block): void => {
    seen[block.id] = 1;
    stack.push({ block, pending: successors(block) });
  };
  enter(entryBlock(fn));
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.pending.pop();
    if (!next) {
      order.push(top.block);
      stack.pop();
    } else if (!seen[next.id]) enter(next);
  }
  return order.reverse();
}

/** How often the profile went from one block to the other, over all exits. */
export function edgeWeight(from: Block, to: Block): number {
  let weight = 0;
  for (const instr of from.instrs) {
    instr.targets.forEach((target, i) => {
      if (target === to) weight += at(instr.weights, i);
    });
  }
  return weight;
}

/** Sends every exit of `from` that led to `old` to `replacement`. Phis are the caller's to fix. */
export function retarget(from: Block, old: Block, replacement: Block): void {
  for (const { targets } of from.instrs) {
    for (let i = 0; i < targets.length; i++) if (targets[i] === old) targets[i] = replacement;
  }
}

export function phiInput(phi: Instr, from: Block): Operand {
  return at(phi.args, must(phi.incoming, "phi edges").indexOf(from));
}

export function addPhiInput(phi: Instr, from: Block, value: Operand): void {
  must(phi.incoming, "phi edges").push(from);
  phi.args.push(value);
}

/** Tells the phis of `block` that `from` no longer leads to it. */
export function removePhiInputs(block: Block, from: Block): void {
  for (const phi of phis(block)) {
    const incoming = must(phi.incoming, "phi edges");
    const index = incoming.indexOf(from);
    if (index < 0) continue;
    incoming.splice(index, 1);
    phi.args.splice(index, 1);
  }
}

/** Tells the phis of `block` that what came from `old` now comes from `replacement`. */
export function renamePhiInputs(block: Block, old: Block, replacement: Block): void {
  for (const phi of phis(block)) {
    phi.incoming = phi.incoming?.map((from) => (from === old ? replacement : from));
  }
}

export function makeJump(target: Block, weight: number): Instr {
  return makeInstr("jump", "i64", [], [], { targets: [target], weights: [weight] });
}

/** Puts a new block, last in the layout, on all edges from one block to the other. */
export function splitEdge(fn: Fn, from: Block, to: Block): Block {
  const middle = newBlock(fn, edgeWeight(from, to));
  const jump = makeJump(to, middle.weight);
  jump.position = terminator(from).position;
  middle.instrs.push(jump);
  retarget(from, to, middle);
  renamePhiInputs(to, from, middle);
  fn.blocks.push(middle);
  return middle;
}

/** Returns whether there were any. */
export function removeUnreachableBlocks(fn: Fn): boolean {
  const reachable = new Set(reversePostorder(fn));
  if (reachable.size === fn.blocks.length) return false;
  for (const block of fn.blocks) {
    if (reachable.has(block)) continue;
    for (const successor of successors(block)) removePhiInputs(successor, block);
  }
  fn.blocks = fn.blocks.filter((block) => reachable.has(block));
  return true;
}
