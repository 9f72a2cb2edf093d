/** Dead code elimination: keeps what has an effect, and whatever feeds it. Dead cycles go too. */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { forEachInstr } from "../../ir/function.ts";
import type { Fn, Instr, Reg, Slot } from "../../ir/ir.ts";
import { hasEffect } from "../../ir/ops.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { removeInstrs } from "../ssa/edit.ts";

export const dce = definePass({
  name: "dce",
  description: "Removes operations whose results are never needed.",
  knobs: { enabled: flag(true, "Eliminate dead code.") },
  counters: { removed: "Operations removed." },
  keeps: CONTROL_FLOW,
  run(fn, { count }) {
    const dead = findDeadOperations(fn);
    if (dead.size === 0) return;
    count(
      "removed",
      removeInstrs(fn, (instr) => dead.has(instr)),
    );
    removeUnusedSlots(fn);
  },
});

/**
 * Going backwards meets most uses before their definitions. An operation that nothing has needed so
 * far waits under its results, in case something does.
 */
function findDeadOperations(fn: Fn): Set<Instr> {
  const [needed, awaited] = [1, 2];
  const states = new Uint8Array(fn.regTypes.length);
  const waiting = new Map<Reg, Instr>();
  const dead = new Set<Instr>();
  const revived: Instr[] = [];
  const keep = ({ args }: Instr): void => {
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (typeof arg !== "number") continue;
      const def = states[arg] === awaited ? waiting.get(arg) : undefined;
      states[arg] = needed;
      if (def && dead.delete(def)) revived.push(def);
    }
  };
  const isNeeded = (reg: Reg): boolean => states[reg] === needed;
  for (const { instrs } of fn.blocks.toReversed()) {
    for (let i = instrs.length - 1; i >= 0; i--) {
      const instr = instrs[i];
      if (!instr) continue;
      if (instr.dests.some(isNeeded) || hasEffect(instr)) {
        keep(instr);
        for (let next = revived.pop(); next; next = revived.pop()) keep(next);
        continue;
      }
      dead.add(instr);
      for (const dest of instr.dests) {
        states[dest] = awaited;
        waiting.set(dest, instr);
      }
    }
  }
  return dead;
}

function removeUnusedSlots(fn: Fn): void {
  if (fn.slots.length === 0) return;
  const used = new Set<Slot>();
  forEachInstr(fn, ({ slot }) => {
    if (slot) used.add(slot);
  });
  fn.slots = fn.slots.filter((slot) => used.has(slot));
}
