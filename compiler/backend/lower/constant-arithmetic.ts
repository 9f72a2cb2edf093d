/** Replaces integer multiplications and divisions by constants with cheaper operations. */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { Definitions } from "../../analysis/definitions.ts";
import { rangeOf } from "../../analysis/ranges.ts";
import { unsigned, wrap } from "../../ir/bits.ts";
import type { Builder } from "../../ir/builder.ts";
import { rewriteInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand } from "../../ir/ir.ts";
import { isDivision, isFloat, mayTrap } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { flag, integer } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { rewriteBlock } from "../rewrite.ts";
import { isPowerOfTwo, signedQuotient, smallQuotient, unsignedQuotient } from "./divide.ts";
import { multiplyByConstant } from "./multiply.ts";

export const constantArithmetic = definePass({
  name: "constantArithmetic",
  description: "Multiplies and divides by constants with shifts, adds and reciprocals.",
  knobs: {
    enabled: flag(true, "Reduce multiplications and divisions by constants."),
    maxOps: integer(8, 1, 64, "Most shifts and adds that replace one multiplication."),
  },
  counters: { multiplications: "Multiplications rewritten.", divisions: "Divisions rewritten." },
  keeps: CONTROL_FLOW,
  run(fn, { knobs, count }) {
    const blocks = fn.blocks.filter(({ instrs }) => instrs.some(isReducible));
    const bounds = naturalDividends(fn, blocks);
    const reduce = (instr: Instr, builder: Builder): undefined => {
      if (!isReducible(instr)) return;
      if (instr.op === "mul" && typeof instr.args[0] === "bigint") instr.args.reverse();
      const constant = instr.args[1];
      if (typeof constant !== "bigint") return;
      if (instr.op === "mul") {
        const product = multiplyByConstant(
          builder,
          instr.type,
          at(instr.args, 0),
          constant,
          knobs.maxOps,
        );
        rewriteInstr(instr, "mov", instr.type, [product]);
        count("multiplications");
      } else if (isDivision(instr) && !mayTrap(instr)) {
        const result = divide(builder, instr, constant, bounds.get(instr), knobs.maxOps);
        rewriteInstr(instr, "mov", instr.type, [result]);
        count("divisions");
      }
    };
    for (const block of blocks) rewriteBlock(fn, block, reduce);
  },
});

/** An integer multiplication or division with a constant operand. */
function isReducible(instr: Instr): boolean {
  if ((instr.op !== "mul" && !isDivision(instr)) || isFloat(instr.type)) return false;
  return instr.args.some((arg) => typeof arg === "bigint");
}

/** The greatest dividend of each division whose dividend is never negative. */
function naturalDividends(fn: Fn, blocks: readonly Block[]): Map<Instr, bigint> {
  const bounds = new Map<Instr, bigint>();
  let defs: Definitions | undefined;
  for (const { instrs } of blocks) {
    for (const instr of instrs) {
      if (!isDivision(instr) || !isReducible(instr)) continue;
      defs ??= new Definitions(fn);
      const { min, max } = rangeOf(defs, at(instr.args, 0), instr.type);
      if (min >= 0n) bounds.set(instr, max);
    }
  }
  return bounds;
}

function divide(
  builder: Builder,
  { op, type, args }: Instr,
  by: bigint,
  bound: bigint | undefined,
  maxOps: number,
): Operand {
  const value = at(args, 0);
  const signed = op === "div" || op === "rem";
  const divisor = signed ? by : unsigned(type, by);
  if (op === "remu" && isPowerOfTwo(divisor)) {
    return builder.value("and", type, [value, wrap(type, divisor - 1n)]);
  }
  const natural = bound !== undefined && divisor > 0n;
  const quotient =
    (natural ? smallQuotient(builder, type, value, divisor, bound, maxOps) : undefined) ??
    (signed ? signedQuotient : unsignedQuotient)(builder, type, value, divisor);
  if (op === "div" || op === "divu") return quotient;
  return builder.value("sub", type, [
    value,
    multiplyByConstant(builder, type, quotient, by, maxOps),
  ]);
}
