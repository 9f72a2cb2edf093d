/** The pure operations, which must compute what `compiler/ir/evaluate.ts` does. */
import { floatToBits, wrap } from "../../compiler/ir/bits.ts";
import type { Condition, Instr, Type } from "../../compiler/ir/ir.ts";
import { isDivision, isFloat, sizeOf } from "../../compiler/ir/ops.ts";
import { at, must } from "../../compiler/ir/support.ts";
import type { Context } from "./context.ts";
import { valueType } from "./registers.ts";
import { type Code, seldom, select, when } from "./wasm/code.ts";
import { type Binary, constant, f32, f64, i32, i64 } from "./wasm/numeric.ts";

const integerOps = (type: Type) => (valueType(type) === "i32" ? i32 : i64);
const floatOps = (type: Type) => (type === "f32" ? f32 : f64);
const leastInteger = (type: Type): bigint => -(1n << BigInt(8 * sizeOf(type) - 1));
const double = (value: number): Code => constant("f64", floatToBits("f64", value));

export function isIntegerDivision(instr: Instr): boolean {
  return isDivision(instr) && !isFloat(instr.type);
}

/** The result of any pure operation but `frame`; for `cmp`, whether its condition holds. */
export function compute(context: Context, instr: Instr): Code {
  const { op, type } = instr;
  const arg = (index: number, as = type): Code => context.registers.read(at(instr.args, index), as);
  switch (op) {
    case "mov":
    case "step":
    case "bitcast":
    case "trunc":
      return arg(0);
    case "select":
      return select(arg(0, "pred"), arg(1), arg(2));
    case "cmp": {
      const compares: Partial<Record<Condition, Binary>> = isFloat(type)
        ? floatOps(type)
        : integerOps(type);
      return must(compares[must(instr.condition, "condition")], "compare")(arg(0), arg(1));
    }
    case "itof":
    case "utof":
    case "ftoi":
    case "ftou":
    case "fconv":
      return convert(instr, arg(0, must(instr.from, "source type")));
    default:
      return isFloat(type) ? floatArithmetic(context, instr, arg) : integer(context, instr, arg);
  }
}

function integer(context: Context, instr: Instr, arg: (index: number) => Code): Code {
  const { op, type } = instr;
  const ops = integerOps(type);
  switch (op) {
    case "add":
    case "sub":
    case "mul":
    case "and":
    case "or":
    case "xor":
    case "shl":
    case "shr":
    case "sar":
      return ops[op](arg(0), arg(1));
    case "div":
    case "divu":
    case "rem":
    case "remu":
      return [checkDivision(context, instr, arg(0), arg(1)), ops[op](arg(0), arg(1))];
    case "mulhi":
    case "mulhiu":
      return context.runtime.helpers[op].call(arg(0), arg(1));
    case "shladd":
      return ops.add(ops.shl(arg(0), arg(1)), arg(2));
    case "extract":
    case "extractu": {
      const spare = i64.sub(i64.const(64), arg(2));
      const atTop = i64.shl(i64.sar(arg(0), arg(1)), spare);
      return (op === "extract" ? i64.sar : i64.shr)(atTop, spare);
    }
    case "sext":
      if (instr.width === 32) return sizeOf(type) === 4 ? arg(0) : i64.extend32(arg(0));
      return (instr.width === 8 ? ops.extend8 : ops.extend16)(arg(0));
    case "zext":
      return ops.and(arg(0), ops.const(2 ** must(instr.width, "width") - 1));
    default:
      throw new Error(`${op}.${type} has no value`);
  }
}

function checkDivision(context: Context, instr: Instr, dividend: Code, divisor: Code): Code {
  const { op, type, args } = instr;
  const ops = integerOps(type);
  const known = typeof args[1] === "bigint" ? wrap(type, args[1]) : undefined;
  if (known !== undefined && known !== 0n && known !== -1n) return undefined;
  const overflows = i32.and(
    ops.eq(divisor, ops.const(-1)),
    ops.eq(dividend, ops.const(leastInteger(type))),
  );
  return [
    when(seldom(ops.eqz(divisor)), context.trap(instr, "divisionByZero")),
    (op === "div" || op === "rem") &&
      when(seldom(overflows), context.trap(instr, "divisionOverflow")),
  ];
}

function floatArithmetic(context: Context, instr: Instr, arg: (index: number) => Code): Code {
  const { op } = instr;
  const type = instr.type === "f32" ? "f32" : "f64";
  const ops = floatOps(type);
  const fixingNan = (value: Code, second: Code): Code => {
    const result = context.registers.temporary(type === "f32" ? "single" : "double", type);
    const nan = context.runtime.helpers.nan[type].call(arg(0), second);
    return [when(seldom(ops.ne(result.tee(value), result.get)), result.set(nan)), result.get];
  };
  switch (op) {
    case "neg":
    case "abs":
      return ops[op](arg(0));
    case "sqrt":
      return fixingNan(ops.sqrt(arg(0)), arg(0));
    case "add":
    case "sub":
    case "mul":
    case "div":
      return fixingNan(ops[op](arg(0), arg(1)), arg(1));
    default:
      throw new Error(`${op} has no floating value`);
  }
}

function convert({ op, type, from }: Instr, value: Code): Code {
  const width = from === "i32" ? "i32" : "i64";
  if (op === "itof") return floatOps(type).fromSigned[width](value);
  if (op === "utof") return floatOps(type).fromUnsigned[width](value);
  if (op === "fconv") return type === from ? value : floatOps(type).fromFloat(value);
  const wide = from === "f32" ? f64.fromFloat(value) : value;
  if (op === "ftoi") return truncate(type, wide);
  const upperHalf = truncate(type, f64.sub(wide, double(2 ** 63)));
  const shifted = i64.xor(upperHalf, i64.const(leastInteger(type)));
  return select(f64.ge(wide, double(2 ** 63)), shifted, truncate(type, wide));
}

/** Saturation already gives the least integer below the range. */
function truncate(type: Type, value: Code): Code {
  const ops = integerOps(type);
  const least = leastInteger(type);
  return select(f64.lt(value, double(-Number(least))), ops.saturate(value), ops.const(least));
}
