/** Copy propagation: a move, or a phi of one value, gives way to its source. */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { forEachInstr } from "../../ir/function.ts";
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
    let candidates: Instr[] = [];
    forEachInstr(fn, (instr) => {
      if (instr.op === "mov" || instr.op === "phi") candidates.push(instr);
    });
    // Removing one phi may leave another, around an outer loop, with a single value.
    for (let before = Infinity; candidates.length < before; ) {
      before = candidates.length;
      candidates = candidates.filter((instr) => {
        substitution.rewrite(instr);
        const source = soleSource(instr);
        if (source !== undefined) substitution.set(at(instr.dests, 0), source);
        return source === undefined;
      });
      count("propagated", before - candidates.length);
    }
    substitution.apply();
  },
});

/** The one operand, other than its own result, that an instruction has. */
function soleSource({ dests, args }: Instr): Operand | undefined {
  const source = args.find((arg) => arg !== dests[0]);
  return args.every((arg) => arg === dests[0] || sameOperand(arg, source)) ? source : undefined;
}
