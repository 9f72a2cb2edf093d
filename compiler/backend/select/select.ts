/**
 * Instruction selection, on widened SSA. Afterwards the machine can encode every operation but
 * phis, selects, branches and frame addresses, which later passes lower.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { phis, reversePostorder } from "../../ir/cfg.ts";
import { isReg } from "../../ir/instr.ts";
import type { Fn, Instr, Operand } from "../../ir/ir.ts";
import { definePass } from "../../pass.ts";
import { definitionTable, rewriteInstrs } from "../rewrite.ts";
import { combine } from "./combine.ts";
import { legalise, legalisePhi } from "./legalise.ts";

export const select = definePass({
  name: "select",
  description: "Chooses machine instructions, and puts constants that do not fit in registers.",
  knobs: {},
  counters: { combined: "Pairs of operations fused into one." },
  keeps: CONTROL_FLOW,
  run(fn, { machine, count }) {
    const definitions = definitionTable(fn);
    const definitionOf = (operand: Operand) => (isReg(operand) ? definitions[operand] : undefined);
    bypassCopies(fn, definitionOf);
    for (const block of reversePostorder(fn)) {
      for (const instr of block.instrs) if (combine(instr, definitionOf)) count("combined");
    }
    rewriteInstrs(fn, (instr, builder) => {
      if (instr.op !== "phi") legalise(instr, builder, machine);
    });
    for (const block of fn.blocks) for (const phi of phis(block)) legalisePhi(fn, phi);
  },
});

/** Widening leaves copies where extensions were, and they would hide patterns. */
function bypassCopies(fn: Fn, definitionOf: (operand: Operand) => Instr | undefined): void {
  const source = (operand: Operand): Operand => {
    let value = operand;
    for (let copy = definitionOf(value); copy?.op === "mov"; copy = definitionOf(value)) {
      if (!isReg(copy.args[0])) break;
      value = copy.args[0];
    }
    return value;
  };
  for (const { instrs } of fn.blocks) {
    for (const { args } of instrs) {
      for (let i = 0; i < args.length; i++) {
        const arg = args[i];
        if (isReg(arg)) args[i] = source(arg);
      }
    }
  }
}
