import { entryBlock } from "../../compiler/ir/function.ts";
import type { Block } from "../../compiler/ir/ir.ts";
import type { Routine } from "../loader/routine.ts";
import { fallsInto } from "./control-flow.ts";
import { type Code, type Local, setAll } from "./wasm/code.ts";
import { constant } from "./wasm/numeric.ts";

/** What may hold at a point, each with an upper bound. Where paths meet, the larger bound wins. */
export type Facts<K> = Map<K, number>;

/** Passes the facts, as they now stand, along an edge. */
export type Flow = (target: Block) => void;

/**
 * Runs a forward analysis to its fixed point. `transfer` takes the facts through a block, and calls
 * `flow` for each target of its exits. Its last call for each reachable block sees the facts that
 * hold on every path, so it may record what it finds.
 */
export function solveForward<K>(
  routine: Routine,
  transfer: (block: Block, facts: Facts<K>, flow: Flow) => void,
): void {
  const { fn } = routine;
  const atEntry = new Map<Block, Facts<K>>([[entryBlock(fn), new Map()]]);
  const changed = new Set([entryBlock(fn)]);
  const facts: Facts<K> = new Map();
  const flow: Flow = (target) => {
    const known = atEntry.get(target) ?? new Map<K, number>();
    if (join(known, facts) || !atEntry.has(target)) changed.add(target);
    atEntry.set(target, known);
  };
  while (changed.size > 0) {
    for (const block of fn.blocks) {
      if (!changed.delete(block)) continue;
      facts.clear();
      atEntry.get(block)?.forEach((bound, key) => void facts.set(key, bound));
      transfer(block, facts, flow);
      const next = fallsInto(routine, block);
      if (next) flow(next);
    }
  }
}

/** Gives whether `known` grew. */
function join<K>(known: Facts<K>, more: Facts<K>): boolean {
  let grew = false;
  more.forEach((bound, key) => {
    const old = known.get(key);
    if (old !== undefined && bound <= old) return;
    known.set(key, bound);
    grew = true;
  });
  return grew;
}

/** Where a rotation takes something that belongs to a register; nowhere, if it is lost. */
export type Moves<K> = readonly (readonly [from: K, to: K | undefined])[];

export function moveFacts<K>(facts: Facts<K>, moves: Moves<K>): void {
  const bounds = moves.map(([from]) => facts.get(from));
  for (const [from] of moves) facts.delete(from);
  moves.forEach(([, to], index) => {
    if (to !== undefined) facts.set(to, bounds[index] ?? 0);
  });
}

/** Locals that nothing moves into are left zero. */
export function moveLocals<K>(moves: Moves<K>, localOf: (key: K) => Local): Code {
  const values = new Map<Local, Code>();
  for (const [from] of moves) values.set(localOf(from), constant(localOf(from).type, 0n));
  for (const [from, to] of moves) if (to !== undefined) values.set(localOf(to), localOf(from).get);
  return setAll([...values]);
}
