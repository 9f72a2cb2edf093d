/** Takes a function from plain form to pruned SSA. */
import { CompileError } from "../../errors.ts";
import { forEachInstr } from "../../ir/function.ts";
import type { Fn, Instr } from "../../ir/ir.ts";
import { printInstr } from "../../ir/text/print.ts";
import { definePass } from "../../pass.ts";
import { repairSsa } from "./repair.ts";

export const ssa = definePass({
  name: "ssa",
  description: "Converts to static single assignment form.",
  knobs: {},
  counters: { functions: "Functions converted.", phis: "Phis placed." },
  run(fn, { analyses, count }) {
    if (fn.form === "ssa") return;
    forEachInstr(fn, (instr) => rejectMachineFeature(fn, instr));
    count("phis", repairSsa(fn, analyses));
    count("functions");
    fn.form = "ssa";
  },
});

/** The front end makes none of these, but IR that was written by hand may hold them. */
function rejectMachineFeature(fn: Fn, instr: Instr): void {
  const feature = machineFeature(instr);
  if (!feature) return;
  throw new CompileError(
    `error: @${fn.name} cannot be compiled, because SSA has no ${feature}: ${printInstr(fn, instr)}`,
  );
}

function machineFeature({ op, guard, mode, dests, speculative }: Instr): string | undefined {
  if (guard !== undefined) return "guards";
  if (op === "cmp" && (mode || dests.length > 1)) return "compare modes or second targets";
  if (dests.length > (op === "store" ? 0 : 1)) return "post-increment";
  return speculative ? "speculative loads" : undefined;
}
