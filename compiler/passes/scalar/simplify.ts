/**
 * Algebraic simplification: folds constants, and applies the local rules in `rules/` until none
 * fits. Floating operations change only where every result stays the same to the bit.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { evaluate } from "../../ir/evaluate.ts";
import type { Instr } from "../../ir/ir.ts";
import { isFloat, kindOf, OPS } from "../../ir/ops.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { arithmeticRules } from "./rules/arithmetic.ts";
import { bitwiseRules } from "./rules/bitwise.ts";
import { conversionRules } from "./rules/conversions.ts";
import { type Outcome, Peephole, type Rule } from "./rules/peephole.ts";
import { applyToChoice, testRules } from "./rules/tests.ts";

const RULES: ReadonlyMap<string, Rule> = new Map(
  [arithmeticRules, bitwiseRules, conversionRules, testRules].flatMap(Object.entries),
);

export const simplify = definePass({
  name: "simplify",
  description: "Folds and combines constants, and removes needless operations and extensions.",
  knobs: { enabled: flag(true, "Simplify algebraically.") },
  counters: { simplified: "Rules applied." },
  keeps: CONTROL_FLOW,
  run(fn, { analyses, count }) {
    const peephole = new Peephole(fn, simplifyInstr, analyses.definitions());
    peephole.simplifyBlocks(analyses.dominators().order);
    count("simplified", peephole.changes);
  },
});

function simplifyInstr(instr: Instr, peephole: Peephole): Outcome {
  const { op, type, args } = instr;
  if (op === "mov") return args[0];
  if (kindOf(op) !== "pure" || op === "frame") return RULES.get(op)?.(instr, peephole);
  if (args.length === 0 || typeof args[0] === "bigint") {
    if (args.every((arg) => typeof arg === "bigint")) return evaluate(instr, args);
    if (OPS[op].commutative && !isFloat(type)) return peephole.setArgs(instr, args.toReversed());
  }
  return RULES.get(op)?.(instr, peephole) ?? applyToChoice(instr, peephole);
}
