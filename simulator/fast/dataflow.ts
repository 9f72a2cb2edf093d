import { entryBlock } from "../../compiler/ir/function.ts";
import type { Block, Instr } from "../../compiler/ir/ir.ts";
import type { Routine } from "../loader/routine.ts";
import { fallsInto } from "./control-flow.ts";
import { type Code, type Local, setAll } from "./wasm/code.ts";
import { constant } from "./wasm/numeric.ts";

/** What may hold at a point, each with an upper bound. Where paths meet, the larger bound wins. */
export type Facts<K> = Map<K, number>;

/**
 * Runs a forward analysis to its fixed point. The last call of `transfer` for each reachable
 * instruction sees the facts that hold before it on every path, so it may record what it finds.
 */
export function solveForward<K>(
  routine: Routine,
  transfer: (instr: Instr, facts: Facts<K>) => void,
): void {
  const entry = entryBlock(routine.fn);
  const atEntry = new Map<Block, Facts<K>>([[entry, new Map()]]);
  const changed = new Set([entry]);
  const flow = (facts: Facts<K>, target: Block): void => {
    const known = atEntry.get(target);
    if (!known) {
      atEntry.set(target, new Map(facts));
      changed.add(target);
      return;
    }
    facts.forEach((bound, key) => {
      if (bound <= (known.get(key) ?? Number.NEGATIVE_INFINITY)) return;
      known.set(key, bound);
      changed.add(target);
    });
  };
  while (changed.size > 0) {
    for (const block of routine.fn.blocks) {
      if (!changed.delete(block)) continue;
      const facts = new Map(atEntry.get(block));
      for (const instr of block.instrs) {
        transfer(instr, facts);
        for (const target of instr.targets) flow(facts, target);
      }
      const next = fallsInto(routine, block);
      if (next) flow(facts, next);
    }
  }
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
