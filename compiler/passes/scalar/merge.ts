/**
 * Merges identical operations (Sias 2005, app. B.8). One that both arms of a branch start with moves
 * up beside the test; a store to one address that all ways into a block end with moves down into it.
 * Every path runs what it ran before, and no access passes a store, a call or a region marker.
 */
import { touchesMemory } from "../../analysis/aliases.ts";
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { commonAccess } from "../../analysis/promises.ts";
import { terminator } from "../../ir/cfg.ts";
import { newReg } from "../../ir/function.ts";
import { isReg, sameOperand } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand } from "../../ir/ir.ts";
import { hasEffect, kindOf, mayTrap } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import {
  insertAfterPhis,
  insertBeforeExit,
  makePhi,
  mergedValues,
  Substitution,
} from "../ssa/edit.ts";
import { valueKey } from "./value-table.ts";

export const merge = definePass({
  name: "merge",
  description: "Moves an operation that all arms of a branch share out of them, up or down.",
  knobs: { enabled: flag(true, "Merge identical operations.") },
  counters: { raised: "Pairs merged above a branch.", lowered: "Sets of stores merged at a join." },
  keeps: CONTROL_FLOW,
  run(fn, { analyses, count }) {
    const predecessors = analyses.predecessors();
    const { order } = analyses.dominators();
    const substitution = new Substitution(fn);
    const merged = mergedValues(fn);
    // Inner branches first, so that what rises out of one can rise again.
    for (const block of order.toReversed()) {
      const { op, targets } = terminator(block);
      const ownsArms = targets.every(({ id }) => at(predecessors, id).length === 1);
      if (op !== "branch" || !ownsArms || targets[0] === targets[1]) continue;
      count("raised", raise(fn, block, substitution, merged));
    }
    substitution.apply();
    for (const block of order) {
      const ways = at(predecessors, block.id);
      if (ways.length < 2 || analyses.loops().isHeader(block)) continue;
      while (lowerStore(fn, ways, block)) count("lowered");
    }
  },
});

/** Returns how many pairs rose. `merged` holds the inputs of all phis. */
function raise(
  fn: Fn,
  block: Block,
  substitution: Substitution,
  merged: ReadonlySet<Operand>,
): number {
  const { targets } = terminator(block);
  const [left, right] = [at(targets, 0), at(targets, 1)];
  const keyOf = (instr: Instr): string => {
    substitution.rewrite(instr);
    return `${valueKey(fn, instr, block)} ${instr.memory?.size} ${!instr.memory?.signed}`;
  };
  // Equal keys mean equal operands, and an operand that both arms see is defined above them.
  const [ours, theirs] = [risers(left), risers(right)];
  if (ours.length === 0 || theirs.length === 0) return 0;
  const offered = new Map(ours.map((instr) => [keyOf(instr), instr]));
  const raised = new Set<Instr>();
  const twins = new Set<Instr>();
  for (const twin of theirs) {
    const kept = offered.get(keyOf(twin));
    // A variable that steps ahead of the uses of its old value would need a second register.
    if (!kept || (kept.op === "add" && merged.has(at(kept.dests, 0)))) continue;
    kept.noOverflow &&= twin.noOverflow;
    kept.indexRange = undefined;
    if (kept.memory && twin.memory) kept.memory = commonAccess(kept.memory, twin.memory);
    substitution.set(at(twin.dests, 0), at(kept.dests, 0));
    raised.add(kept);
    twins.add(twin);
  }
  if (twins.size === 0) return 0;
  left.instrs = left.instrs.filter((instr) => !raised.has(instr));
  right.instrs = right.instrs.filter((instr) => !twins.has(instr));
  insertBeforeExit(block, [...raised]);
  return twins.size;
}

/** The operations that could run before the block. Compares stay beside their branches. */
function risers({ instrs }: Block): Instr[] {
  const found: Instr[] = [];
  let afterStore = false;
  for (const instr of instrs) {
    if (hasEffect(instr) && instr.op !== "store") break;
    afterStore ||= instr.op === "store";
    const pure = kindOf(instr.op) === "pure" && instr.op !== "cmp";
    if (afterStore ? pure && !mayTrap(instr) : pure || instr.op === "load") found.push(instr);
  }
  return found;
}

/** A constant would cost its arm a move, so the values must be registers or all the same. */
function lowerStore(fn: Fn, ways: readonly Block[], join: Block): boolean {
  if (ways.some((way) => terminator(way).op !== "jump")) return false;
  const stores = ways.flatMap(({ instrs }) => instrs.findLast(touchesMemory) ?? []);
  const [first] = stores;
  if (!first || stores.length < ways.length) return false;
  const matches = ({ op, type, args, memory }: Instr): boolean =>
    op === "store" &&
    type === first.type &&
    sameOperand(args[0], first.args[0]) &&
    memory?.size === first.memory?.size &&
    !memory?.volatile;
  if (!stores.every(matches)) return false;
  const values = stores.map(({ args }) => at(args, 1));
  const same = values.every((value) => sameOperand(value, values[0]));
  if (!same && !values.every(isReg)) return false;
  for (const way of ways) way.instrs = way.instrs.filter((instr) => !stores.includes(instr));
  if (!same) {
    first.args[1] = newReg(fn, first.type);
    join.instrs.unshift(makePhi(first.type, first.args[1], ways.slice(), values));
  }
  first.memory = stores.map(({ memory }) => must(memory, "access")).reduce(commonAccess);
  insertAfterPhis(join, [first]);
  return true;
}
