/** The operators that name objects, change them, and call functions. */
import { at as element } from "../../ir/support.ts";
import { fail, type Warnings } from "../diagnostics.ts";
import type { ArithmeticOperator } from "../operators.ts";
import type { Token } from "../preprocess/token.ts";
import type { Location } from "../source.ts";
import { quoteType } from "./compatibility.ts";
import { constant } from "./constants.ts";
import {
  addressAs,
  argumentType,
  assignable,
  bitFieldWidth,
  convert,
  isLvalue,
  promote,
  promotedType,
  rvalue,
} from "./conversions.ts";
import { binary, bind, placeholderFor } from "./operators.ts";
import type { Expr, Variable } from "./tree.ts";
import {
  CONST,
  type CType,
  INT,
  isComplete,
  isScalar,
  layoutOf,
  pointerTo,
  qualify,
  type RecordType,
  unqualified,
} from "./types.ts";

export function reference(variable: Variable, at: Location): Expr {
  return { kind: "variable", type: variable.type, at, variable };
}

export function addressOf(operand: Expr, at: Location): Expr {
  if (!isLvalue(operand)) fail(at, "the operand of unary '&' is not an lvalue");
  if (bitFieldWidth(operand) !== undefined) fail(at, "cannot take the address of a bit-field");
  return addressAs(pointerTo(operand.type), operand, at);
}

export function dereference(pointer: Expr, at: Location): Expr {
  const operand = rvalue(pointer);
  if (operand.type.kind !== "pointer") fail(at, `cannot dereference ${quoteType(operand.type)}`);
  return { kind: "dereference", type: operand.type.target, at, operand };
}

export function subscript(array: Expr, index: Expr, at: Location): Expr {
  const operands = [rvalue(array), rvalue(index)] as const;
  const has = (kind: CType["kind"]) => operands.some(({ type }) => type.kind === kind);
  if (!has("pointer")) fail(at, `cannot subscript ${quoteType(array.type)}`);
  if (!has("integer")) fail(index.at, "the array subscript is not an integer");
  return dereference(binary("+", ...operands, at), at);
}

/** The indices of the members that lead to the one named, through anonymous members. */
export function memberPath(type: CType, name: Token): readonly number[] {
  if (type.kind !== "record") {
    fail(name, `request for member '${name.text}' in ${quoteType(type)}, not a struct or union`);
  }
  if (!isComplete(type)) fail(name, `invalid use of incomplete type ${quoteType(type)}`);
  const path = layoutOf(type).paths.get(name.text);
  return path ?? fail(name, `${quoteType(type)} has no member named '${name.text}'`);
}

export function memberAccess(whole: Expr, name: Token): Expr {
  return memberPath(whole.type, name).reduce((object, index): Expr => {
    const member = element(layoutOf(object.type as RecordType).members, index);
    const type = qualify(member.type, object.type.qualifiers);
    return { kind: "member", type, at: name, object, member };
  }, whole);
}

function requireModifiable(target: Expr, at: Location): void {
  const { type } = target;
  if (!isLvalue(target)) fail(at, "the operand to be changed is not an lvalue");
  if (!isComplete(type) || type.kind === "array") fail(at, `cannot assign to ${quoteType(type)}`);
  if (type.qualifiers & CONST) fail(at, `cannot assign to read-only ${quoteType(type)}`);
}

export function assign(target: Expr, source: Expr, at: Location, warnings: Warnings): Expr {
  requireModifiable(target, at);
  if (target.kind === "variable" && target.variable.kind === "local")
    target.variable.assigned = true;
  const value = assignable(source, target.type, "in assignment", warnings);
  return { kind: "assign", type: unqualified(target.type), at, target, value };
}

/** `target operator= source`. Like gcc, this evaluates the source first. */
export function compoundAssign(
  operator: ArithmeticOperator,
  target: Expr,
  source: Expr,
  at: Location,
  yieldsOld = false,
): Expr {
  requireModifiable(target, at);
  const type = unqualified(target.type);
  return bind(promote(source), (operand) => {
    const old = placeholderFor(target);
    const promoted = convert(old, promotedType(type, bitFieldWidth(target)));
    const result = binary(operator, promoted, operand, at);
    if (type.kind === "floating" && result.type.kind === "pointer") {
      fail(at, `cannot convert ${quoteType(result.type)} to ${quoteType(type)}`);
    }
    return { kind: "update", type, at, target, old, value: convert(result, type), yieldsOld };
  });
}

export function increment(operator: Token, target: Expr, postfix: boolean): Expr {
  if (!isScalar(target.type)) {
    fail(operator, `invalid operand to '${operator.text}' (${quoteType(target.type)})`);
  }
  const step = operator.text === "++" ? "+" : "-";
  return compoundAssign(step, target, constant(INT, 1n, operator), operator, postfix);
}

export function call(named: Expr, written: readonly Expr[], warnings: Warnings): Expr {
  const callee = rvalue(named);
  const { at } = named;
  const signature = callee.type.kind === "pointer" ? callee.type.target : callee.type;
  if (signature.kind !== "function") fail(at, `cannot call ${quoteType(named.type)}`);
  const { parameters, variadic, result } = signature;
  const name = named.kind === "variable" ? `'${named.variable.name}'` : "the function";
  if (parameters && written.length !== parameters.length) {
    const problem = written.length < parameters.length ? "few" : variadic ? undefined : "many";
    if (problem) fail(at, `too ${problem} arguments to ${name}, which takes ${parameters.length}`);
  }
  if (result.kind === "record" && !isComplete(result)) {
    fail(at, `${name} returns incomplete type ${quoteType(result)}`);
  }
  const args = written.map((arg, i) => {
    const parameter = parameters?.[i];
    if (parameter) return assignable(arg, parameter, `in argument ${i + 1} of ${name}`, warnings);
    const value = promote(arg);
    if (value.type.kind === "void") fail(arg.at, "an argument cannot have type 'void'");
    return convert(value, argumentType(value.type));
  });
  return { kind: "call", type: unqualified(result), at, callee, signature, args };
}
