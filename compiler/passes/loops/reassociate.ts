/**
 * Regroups `(a + v) + b` as `(a + b) + v` where a and b are constant, or invariant in the loop and v
 * is not, so that their sum is folded or hoisted. Floating sums keep their order.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { countUses, Definitions } from "../../analysis/definitions.ts";
import { isInvariant } from "../../analysis/invariance.ts";
import { Builder } from "../../ir/builder.ts";
import { isReg, isSymbol, rewriteInstr, symbolRef } from "../../ir/instr.ts";
import type { Instr, Operand } from "../../ir/ir.ts";
import { isFloat, OPS } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { isOffset } from "../scalar/rules/arithmetic.ts";

export const reassociate = definePass({
  name: "reassociate",
  description: "Regroups integer sums and products so that their fixed parts come together.",
  knobs: { enabled: flag(true, "Reassociate integer expressions.") },
  counters: { regrouped: "Expressions regrouped." },
  keeps: CONTROL_FLOW,
  run(fn, { analyses, count }) {
    const defs = new Definitions(fn);
    const uses = countUses(fn);
    const loops = analyses.loops();
    for (const block of analyses.dominators().order) {
      const loop = loops.loopOf(block);
      const isFixed = (operand: Operand): boolean =>
        loop ? isInvariant({ loop, loops, defs }, operand) : !isReg(operand);
      const builder = new Builder(fn);
      for (const instr of block.instrs) {
        const inner = innerOperation(instr, defs, uses);
        builder.position = instr.position;
        if (inner && regroup(builder, instr, inner, isFixed)) count("regrouped");
        builder.instrs.push(instr);
      }
      block.instrs = builder.instrs;
    }
  },
});

function innerOperation(outer: Instr, defs: Definitions, uses: Int32Array): Instr | undefined {
  for (const arg of outer.args) {
    const def = defs.of(arg);
    if (def && isAssociative(outer, def) && uses[at(def.dests, 0)] === 1) return def;
  }
  return undefined;
}

/** An i32 would lose its promise not to overflow, and need an extension for what it saves. */
function isAssociative(outer: Instr, inner: Instr): boolean {
  const { op, type } = outer;
  if (inner.op !== op || inner.type !== type || !OPS[op].commutative || isFloat(type)) return false;
  if (op === "mulhi" || op === "mulhiu" || (type === "i32" && outer.noOverflow && op === "add")) {
    return false;
  }
  return type !== "ptr" || outer.args[0] === inner.dests[0];
}

function regroup(
  builder: Builder,
  outer: Instr,
  inner: Instr,
  isFixed: (operand: Operand) => boolean,
): boolean {
  const { op, type } = outer;
  const b = outer.args.find((arg) => arg !== inner.dests[0]);
  const a = inner.args.find(isFixed);
  const v = inner.args.find((arg) => !isFixed(arg));
  if (a === undefined || b === undefined || v === undefined || !isFixed(b)) return false;
  // The pointer of a pointer sum stays first.
  if (type === "ptr" && inner.args[0] === v) {
    rewriteInstr(outer, op, type, [v, builder.value(op, "i64", [a, b])]);
  } else if (op === "add" && isSymbol(a) && typeof b === "bigint" && isOffset(b)) {
    rewriteInstr(outer, op, type, [symbolRef(a.symbol, a.offset + Number(b)), v]);
  } else rewriteInstr(outer, op, type, [builder.value(op, type, [a, b]), v]);
  return true;
}
