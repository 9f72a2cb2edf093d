/** C's implicit and explicit conversions (C11 6.3), made into nodes of the tree. */
import { fail, type Warnings } from "../diagnostics.ts";
import type { Location } from "../source.ts";
import { compatibleUnqualified, quoteType } from "./compatibility.ts";
import {
  addressConstant,
  constant,
  foldConversion,
  isNullPointerConstant,
  knownTruth,
} from "./constants.ts";
import type { Expr } from "./tree.ts";
import {
  type ArithmeticType,
  type CType,
  DOUBLE,
  INT,
  isArithmetic,
  isBool,
  isComplete,
  isScalar,
  pointerTo,
  UNSIGNED,
  UNSIGNED_LONG_LONG,
  unqualified,
  widthOf,
} from "./types.ts";

export function isLvalue(expr: Expr): boolean {
  if (expr.kind === "member") return isLvalue(expr.object);
  const { kind } = expr;
  return (
    kind === "variable" || kind === "dereference" || kind === "string" || kind === "compoundLiteral"
  );
}

/** The expression as an operand: objects are read, and arrays and functions become pointers. */
export function rvalue(expr: Expr): Expr {
  const { type, at } = expr;
  if (type.kind === "array") return addressAs(pointerTo(type.element), expr, at);
  if (type.kind === "function") return addressAs(pointerTo(type), expr, at);
  if (expr.kind === "variable" && expr.value) return expr.value;
  if (expr.kind !== "member" && !isLvalue(expr)) return expr;
  if (type.kind !== "void" && !isComplete(type)) {
    fail(at, `invalid use of incomplete type ${quoteType(type)}`);
  }
  return { kind: "load", type: unqualified(type), at, operand: expr };
}

export function addressAs(type: CType, operand: Expr, at: Location): Expr {
  if (operand.kind === "variable" || operand.kind === "compoundLiteral") {
    if (operand.variable.kind === "local") operand.variable.addressTaken = true;
  }
  const address: Expr = { kind: "address", type, at, operand };
  // Folding `&((T *)0)->member` lets a traditional offsetof serve as an integer constant.
  const known = operand.kind === "variable" ? undefined : addressConstant(address);
  return known && !known.base ? constant(type, known.offset, at) : address;
}

/** Converts an rvalue, without asking whether C allows that. */
export function convert(operand: Expr, to: CType, at = operand.at): Expr {
  const type = unqualified(to);
  if (operand.type === type && bitFieldWidth(operand) === undefined) return operand;
  if (operand.kind === "constant" && isScalar(type)) return foldConversion(operand, type, at);
  if (isBool(type) && knownTruth(operand)) return constant(type, 1n, at);
  return { kind: "convert", type, at, operand };
}

/** The width of the bit-field that the expression names or takes its value from. */
export function bitFieldWidth(expr: Expr): number | undefined {
  switch (expr.kind) {
    case "member":
      return expr.member.bits?.width;
    case "load":
      return bitFieldWidth(expr.operand);
    case "assign":
    case "update":
      return bitFieldWidth(expr.target);
    case "let":
      return bitFieldWidth(expr.body);
    case "comma":
      return bitFieldWidth(expr.value);
    default:
      return undefined;
  }
}

/** The type after the integer promotions. */
export function promotedType(type: CType, width?: number): CType {
  if (type.kind !== "integer") return type;
  const bits = width ?? widthOf(type);
  if (bits > 32) return bits === widthOf(type) ? type : { ...type, width: bits };
  return bits < 32 || type.signed ? INT : UNSIGNED;
}

export function promote(operand: Expr): Expr {
  const value = rvalue(operand);
  return convert(value, promotedType(value.type, bitFieldWidth(value)));
}

/** The type that an argument is passed as where no prototype says otherwise. */
export function argumentType(type: CType): CType {
  return type.kind === "floating" && type.size === 4 ? DOUBLE : promotedType(type);
}

/** The usual arithmetic conversions, of types that are already promoted. */
export function commonType(a: ArithmeticType, b: ArithmeticType): ArithmeticType {
  const [lower, higher] = a.rank < b.rank ? [a, b] : [b, a];
  if (lower.kind !== "integer" || higher.kind !== "integer") return higher;
  if (widthOf(a) !== widthOf(b)) return widthOf(a) > widthOf(b) ? a : b;
  if (lower.signed || !higher.signed) return higher;
  return lower.rank === higher.rank || lower.width ? lower : UNSIGNED_LONG_LONG;
}

/** An operand that is tested against zero. */
export function condition(operand: Expr): Expr {
  const value = rvalue(operand);
  if (!isScalar(value.type)) fail(value.at, `a scalar is required, not ${quoteType(value.type)}`);
  return value;
}

function convertible(from: CType, to: CType): boolean {
  if (to.kind === "record") return compatibleUnqualified(from, to);
  if (isArithmetic(from) && isArithmetic(to)) return true;
  return [from, to].every(({ kind }) => kind === "pointer" || kind === "integer");
}

export function cast(operand: Expr, type: CType, at: Location): Expr {
  const value = rvalue(operand);
  if (type.kind !== "void" && !convertible(value.type, type)) {
    fail(at, `cannot cast ${quoteType(value.type)} to ${quoteType(type)}`);
  }
  return convert(value, type, at);
}

/** Converts as if by assignment. `use` says where, as in "in argument 2". */
export function assignable(operand: Expr, type: CType, use: string, warnings: Warnings): Expr {
  const value = rvalue(operand);
  const from = value.type;
  const types = () => `${quoteType(from)} to ${quoteType(type)} ${use}`;
  if (!convertible(from, type)) fail(value.at, `cannot convert ${types()}`);
  if (from.kind === "pointer" && type.kind === "pointer") {
    if (!relatedTargets(from.target, type.target)) {
      warnings.add(value.at, `converting incompatible pointer ${types()}`);
    }
  } else if (from.kind === "pointer" || type.kind === "pointer") {
    if (!isBool(type) && !isNullPointerConstant(value)) {
      warnings.add(value.at, `converting ${types()} without a cast`);
    }
  }
  return convert(value, type);
}

/** Like gcc by default, this is silent about signedness. */
function relatedTargets(a: CType, b: CType): boolean {
  if (a.kind === "void" || b.kind === "void") return true;
  if (a.kind === "integer" && b.kind === "integer") return a.rank === b.rank;
  if (a.kind === "array" && b.kind === "array") return relatedTargets(a.element, b.element);
  if (a.kind === "function" && b.kind === "function" && a.variadic !== b.variadic) return false;
  return compatibleUnqualified(a, b);
}
