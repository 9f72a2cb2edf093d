/** Dead code elimination: keeps what has an effect, and whatever feeds it. Dead cycles go too. */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { Definitions } from "../../analysis/definitions.ts";
import { forEachInstr } from "../../ir/function.ts";
import { isReg } from "../../ir/instr.ts";
import type { Fn, Instr, Slot } from "../../ir/ir.ts";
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
    const live = findLiveRegisters(fn);
    const isLive = (instr: Instr) => instr.dests.some((dest) => live[dest]) || hasEffect(instr);
    const removed = removeInstrs(fn, (instr) => !isLive(instr));
    if (removed > 0) removeUnusedSlots(fn);
    count("removed", removed);
  },
});

function findLiveRegisters(fn: Fn): Uint8Array {
  const defs = new Definitions(fn);
  const live = new Uint8Array(fn.regTypes.length);
  const pending: Instr[] = [];
  forEachInstr(fn, (instr) => {
    if (hasEffect(instr)) pending.push(instr);
  });
  for (let instr = pending.pop(); instr; instr = pending.pop()) {
    for (const arg of instr.args) {
      if (!isReg(arg) || live[arg]) continue;
      live[arg] = 1;
      const def = defs.of(arg);
      if (def) pending.push(def);
    }
  }
  return live;
}

function removeUnusedSlots(fn: Fn): void {
  if (fn.slots.length === 0) return;
  const used = new Set<Slot>();
  forEachInstr(fn, ({ slot }) => {
    if (slot) used.add(slot);
  });
  fn.slots = fn.slots.filter((slot) => used.has(slot));
}
