/** Constants: the values of numeric literals, folding, and addresses known at link time. */
import { bitsToFloat, floatToBits, wrap } from "../../ir/bits.ts";
import { evaluate, type Operation } from "../../ir/evaluate.ts";
import { must } from "../../ir/support.ts";
import { fail } from "../diagnostics.ts";
import { type ArithmeticOperator, integerOperation, wrapInteger } from "../operators.ts";
import type { Location } from "../source.ts";
import type { Expr, ExprOf, Static } from "./tree.ts";
import { type CType, INT, isBool, isSigned, registerType, sizeOf, widthOf } from "./types.ts";

export type Constant = ExprOf<"constant">;

export function constant(type: CType, value: bigint | number, at: Location): Constant {
  const exact =
    type.kind === "floating"
      ? floatToBits(registerType(type), Number(value))
      : wrapInteger(BigInt(value), widthOf(type), isSigned(type));
  return { kind: "constant", type, at, value: exact };
}

export function truthConstant(holds: boolean, at: Location): Constant {
  return constant(INT, holds ? 1n : 0n, at);
}

export function numericValue({ type, value }: Constant): bigint | number {
  return type.kind === "floating" ? bitsToFloat(registerType(type), value) : value;
}

/** Whether a scalar is nonzero, if that is known. */
export function knownTruth(expr: Expr): boolean | undefined {
  if (expr.kind === "constant") return Number(numericValue(expr)) !== 0;
  const object = expr.kind === "address" ? expr.operand : undefined;
  if (object?.kind === "string") return true;
  const variable = object?.kind === "variable" ? object.variable : undefined;
  return variable?.kind === "static" && !variable.attributes.weak ? true : undefined;
}

export function integerConstant(expr: Expr, what: string): bigint {
  if (expr.kind !== "constant" || expr.type.kind !== "integer") {
    fail(expr.at, `${what} is not an integer constant`);
  }
  return expr.value;
}

export function isNullPointerConstant(expr: Expr): boolean {
  if (expr.kind !== "constant" || expr.value !== 0n) return false;
  const { type } = expr;
  return type.kind === "integer" || (type.kind === "pointer" && type.target.kind === "void");
}

/** The IR's operation for a conversion to or from a floating type, with x86-64's choices. */
export function floatingConversion(from: CType, to: CType): Operation {
  const source = registerType(from);
  if (to.kind === "floating") {
    const op = from.kind === "floating" ? "fconv" : isSigned(from) ? "itof" : "utof";
    return { op, type: registerType(to), from: source };
  }
  if (isSigned(to) || sizeOf(to) < 4) return { op: "ftoi", type: registerType(to), from: source };
  return { op: sizeOf(to) === 8 ? "ftou" : "ftoi", type: "i64", from: source };
}

export function foldConversion(operand: Constant, type: CType, at: Location): Constant {
  const from = operand.type;
  if (isBool(type)) return constant(type, knownTruth(operand) ? 1n : 0n, at);
  if (type.kind !== "floating") {
    const value = numericValue(operand);
    return constant(type, typeof value === "number" ? saturate(value, type) : value, at);
  }
  if (registerType(from) === registerType(type)) return { ...operand, type, at };
  const bits = wrap(registerType(from), operand.value);
  const value = must(evaluate(floatingConversion(from, type), [bits]), "a converted constant");
  return { kind: "constant", type, at, value };
}

/** Unlike the machine, gcc's folder takes a number that is out of range to the nearest in range. */
function saturate(value: number, type: CType): bigint {
  const limit = 2 ** (widthOf(type) - Number(isSigned(type)));
  if (value >= limit) return BigInt(limit) - 1n;
  return BigInt(Math.trunc(Math.max(value, isSigned(type) ? -limit : 0)) || 0);
}

/** None where the operation traps or is undefined: then it is left for run time. */
export function foldArithmetic(
  operator: ArithmeticOperator,
  left: Constant,
  right: Constant,
  at: Location,
): Constant | undefined {
  const { type } = left;
  if (type.kind === "floating") {
    const op =
      operator === "+" ? "add" : operator === "-" ? "sub" : operator === "*" ? "mul" : "div";
    return foldFloating(op, left, [left.value, right.value], at);
  }
  const value = integerOperation(operator, left.value, right.value);
  return value === undefined ? undefined : constant(type, value, at);
}

export function foldFloating(
  op: Operation["op"],
  { type }: Constant,
  args: readonly bigint[],
  at: Location,
): Constant {
  const value = must(evaluate({ op, type: registerType(type) }, args), "a floating result");
  return { kind: "constant", type, at, value };
}

/** An offset from a static object or a string literal or, without a base, from address zero. */
export interface AddressConstant {
  readonly base: Static | ExprOf<"string"> | undefined;
  readonly offset: bigint;
}

/** The value of a pointer, or of an integer as wide, if the linker can work it out. */
export function addressConstant(expr: Expr): AddressConstant | undefined {
  if (expr.type.kind !== "pointer" && (expr.type.kind !== "integer" || expr.type.size < 8)) {
    return undefined;
  }
  switch (expr.kind) {
    case "constant":
      return { base: undefined, offset: expr.value };
    case "convert":
      return addressConstant(expr.operand);
    case "address":
      return objectAddress(expr.operand);
    case "arithmetic": {
      const { operator, left, right } = expr;
      if (operator !== "+" && operator !== "-") return undefined;
      if (right.kind === "constant") {
        return displace(addressConstant(left), operator === "+" ? right.value : -right.value);
      }
      const commutes = operator === "+" && left.kind === "constant";
      return commutes ? displace(addressConstant(right), left.value) : undefined;
    }
    default:
      return undefined;
  }
}

function objectAddress(object: Expr): AddressConstant | undefined {
  switch (object.kind) {
    case "string":
      return { base: object, offset: 0n };
    case "variable":
      return object.variable.kind === "static" ? { base: object.variable, offset: 0n } : undefined;
    case "dereference":
      return addressConstant(object.operand);
    case "member":
      return displace(objectAddress(object.object), BigInt(object.member.offset));
    default:
      return undefined;
  }
}

function displace(from: AddressConstant | undefined, bytes: bigint): AddressConstant | undefined {
  return from && { base: from.base, offset: BigInt.asIntN(64, from.offset + bytes) };
}

/** Whether the value can be written into a program's data. */
export function isStaticValue(expr: Expr): boolean {
  return expr.kind === "constant" || expr.kind === "string" || addressConstant(expr) !== undefined;
}
