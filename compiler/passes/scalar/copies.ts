/** Copy propagation: a move, or a phi of one value, gives way to its source. */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { sameOperand } from "../../ir/instr.ts";
import type { Instr, Operand } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { Substitution } from "../ssa/edit.ts";

export const copies = definePass({
  name: "copies",
  description: "Replaces the results of moves and trivial phis with their sources.",
  knobs: { enabled: flag(true, "Propagate copies.") },
  counters: { propagated: "Moves and phis removed." },
  keeps: CONTROL_FLOW,
  run(fn, { count }) {
    const substitution = new Substitution(fn);
    const candidates: Instr[] = [];
    for (const { instrs } of fn.blocks) {
      for (const instr of instrs)
        if (instr.op === "mov" || instr.op === "phi") candidates.push(instr);
    }
    // Removing one phi may leave another, around an outer loop, with a single value.
    for (let before = Infinity; candidates.length < before; ) {
      before = candidates.length;
      let kept = 0;
      for (const instr of candidates) {
        substitution.rewrite(instr);
        const source = soleSource(instr);
        if (source === undefined) candidates[kept++] = instr;
        else substitution.set(at(instr.dests, 0), source);
      }
      candidates.length = kept;
      count("propagated", before - kept);
    }
    substitution.apply();
  },
});

/** The one operand, other than its own result, that an instruction has. */
function soleSource({ dests, args }: Instr): Operand | undefined {
  let source: Operand | undefined;
  for (const arg of args) {
    if (typeof arg === "number" && arg === dests[0]) continue;
    if (source === undefined) source = arg;
    else if (!sameOperand(arg, source)) return undefined;
  }
  return source;
}
