/** Computes invariant formulas in a loop's preheader. Later passes fold and share the code. */
import type { LoopScope } from "../../analysis/invariance.ts";
import type { Polynomial } from "../../analysis/polynomial.ts";
import { wrap } from "../../ir/bits.ts";
import { Builder } from "../../ir/builder.ts";
import { regType } from "../../ir/function.ts";
import type { Fn, Operand, Reg, Type } from "../../ir/ir.ts";
import { insertBeforeExit } from "../ssa/edit.ts";
import { loopPosition } from "./preheader.ts";

/** Puts what `emit` builds at the end of the preheader, and returns its result. */
export function inPreheader<T>(fn: Fn, scope: LoopScope, emit: (builder: Builder) => T): T {
  const builder = new Builder(fn);
  builder.position = loopPosition(scope.loop);
  const result = emit(builder);
  insertBeforeExit(scope.preheader, builder.instrs);
  for (const instr of builder.instrs) scope.defs.record(instr, scope.preheader);
  return result;
}

/** `base + polynomial`, as a value of `type`. */
export function expand(
  builder: Builder,
  type: Type,
  polynomial: Polynomial,
  base?: Operand,
): Operand {
  const integer = type === "i32" ? type : "i64";
  const sized = (reg: Reg): Operand =>
    integer === "i64" && regType(builder.fn, reg) === "i32"
      ? builder.value("sext", integer, [reg], { width: 32 })
      : reg;
  const multiply = (a: Operand, b: Operand): Operand => builder.value("mul", integer, [a, b]);
  const parts = polynomial.terms.map(({ coefficient, factors }) => {
    const product = factors.map(sized).reduce(multiply);
    return coefficient === 1n ? product : multiply(product, wrap(integer, coefficient));
  });
  if (base !== undefined) parts.unshift(base);
  if (polynomial.constant !== 0n || parts.length === 0)
    parts.push(wrap(integer, polynomial.constant));
  return parts.reduce((a, b) => builder.value("add", base === undefined ? integer : "ptr", [a, b]));
}
