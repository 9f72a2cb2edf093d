/** Reading and editing the control-flow graph, keeping phis and profile weights right. */
import { entryBlock, newBlock } from "./function.ts";
import { makeInstr } from "./instr.ts";
import type { Block, Fn, Instr, Operand } from "./ir.ts";
import { at, must } from "./support.ts";

export function terminator({ instrs }: Block): Instr {
  return must(instrs[instrs.length - 1], "terminator");
}

export function phis({ instrs }: Block): Instr[] {
  const found: Instr[] = [];
  for (const instr of instrs) {
    if (instr.op !== "phi") break;
    found.push(instr);
  }
  return found;
}

/** The index from which to look for the block's exits. In SSA it has one, at its end. */
function exitsStart(fn: Fn, { instrs }: Block): number {
  return fn.form === "ssa" && instrs.length > 0 ? instrs.length - 1 : 0;
}

/** Each successor once, in the order of the exits. Bundled code's fall-through is not among them. */
export function successors(block: Block): Block[] {
  return targetsFrom(block, 0);
}

function targetsFrom({ instrs }: Block, start: number): Block[] {
  const found: Block[] = [];
  for (let i = start; i < instrs.length; i++) {
    const targets = instrs[i]?.targets;
    if (targets?.length) for (const target of targets) found.push(target);
  }
  const distinct = found.length < 2 || (found.length === 2 && found[0] !== found[1]);
  return distinct ? found : [...new Set(found)];
}

/** Each block's predecessors, once each, indexed by block id. */
export function predecessors(fn: Fn): Block[][] {
  const lists: Block[][] = [];
  for (let id = 0; id < fn.blockIds; id++) lists.push([]);
  for (const block of fn.blocks) {
    const { instrs } = block;
    for (let i = exitsStart(fn, block); i < instrs.length; i++) {
      const targets = instrs[i]?.targets;
      if (!targets?.length) continue;
      for (const { id } of targets) {
        const list = must(lists[id], "predecessors");
        // Most lists stay this short, and a first `push` would reserve room for 17.
        if (list.length === 0) lists[id] = [block];
        else if (list[list.length - 1] !== block) list.push(block);
      }
    }
  }
  return lists;
}

/** The reachable blocks, each before its successors except along back edges. */
export function reversePostorder(fn: Fn): Block[] {
  const [entered, finished] = [1, 2];
  const states = new Uint8Array(fn.blockIds);
  const order: Block[] = [];
  // An entered block waits on the stack, under its successors.
  const stack = [entryBlock(fn)];
  for (let block = stack.pop(); block; block = stack.pop()) {
    if (states[block.id] === entered) {
      states[block.id] = finished;
      order.push(block);
    }
    if (states[block.id] === finished) continue;
    states[block.id] = entered;
    stack.push(block);
    const start = exitsStart(fn, block);
    const sole = start === block.instrs.length - 1 ? block.instrs[start]?.targets : undefined;
    for (const next of sole && sole.length <= 2 ? sole : targetsFrom(block, start)) {
      if (!states[next.id]) stack.push(next);
    }
  }
  return order.reverse();
}

/** How often the profile went from one block to the other, over all exits. */
export function edgeWeight(from: Block, to: Block): number {
  let weight = 0;
  for (const { targets, weights } of from.instrs) {
    for (let i = 0; i < targets.length; i++) if (targets[i] === to) weight += at(weights, i);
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
  const middle = newLanding(fn, from, to, edgeWeight(from, to));
  retarget(from, to, middle);
  return middle;
}

/** As `splitEdge` for each successor that is `wanted`, in time linear in a switch's width. */
export function splitEdges(
  fn: Fn,
  from: Block,
  wanted: (to: Block, weight: number) => boolean,
): void {
  const flows = new Map<Block, number>();
  for (const { targets, weights } of from.instrs) {
    targets.forEach((to, i) => {
      flows.set(to, (flows.get(to) ?? 0) + at(weights, i));
    });
  }
  const middles = new Map<Block, Block>();
  for (const [to, weight] of flows) {
    if (wanted(to, weight)) middles.set(to, newLanding(fn, from, to, weight));
  }
  for (const { targets } of from.instrs) {
    targets.forEach((to, i) => {
      targets[i] = middles.get(to) ?? to;
    });
  }
}

/** A block that takes the place of `from` before `to`. Nothing leads to it yet. */
function newLanding(fn: Fn, from: Block, to: Block, weight: number): Block {
  const middle = newBlock(fn, weight);
  const jump = makeJump(to, middle.weight);
  jump.position = terminator(from).position;
  middle.instrs.push(jump);
  renamePhiInputs(to, from, middle);
  fn.blocks.push(middle);
  return middle;
}

/** Returns whether there were any. */
export function removeUnreachableBlocks(fn: Fn): boolean {
  const order = reversePostorder(fn);
  if (order.length === fn.blocks.length) return false;
  const reachable = new Uint8Array(fn.blockIds);
  for (const block of order) reachable[block.id] = 1;
  for (const block of fn.blocks) {
    if (reachable[block.id]) continue;
    for (const successor of successors(block)) removePhiInputs(successor, block);
  }
  fn.blocks = fn.blocks.filter((block) => reachable[block.id]);
  return true;
}
