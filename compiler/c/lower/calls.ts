/**
 * The calling convention, as far as the IR does not know it. An aggregate argument is the address of
 * the caller's copy, and an aggregate result goes through a hidden first address. The arguments for
 * `...` are stored in the caller's frame, and their address is passed last.
 */
import { newReg, newSlot } from "../../ir/function.ts";
import type { Operand, Type } from "../../ir/ir.ts";
import { must, sum } from "../../ir/support.ts";
import { VARIADIC_SLOT, variadicSize } from "../check/builtins.ts";
import { convert } from "../check/conversions.ts";
import { LIBRARY } from "../check/library.ts";
import type { Expr, ExprOf, Intrinsic, Static } from "../check/tree.ts";
import {
  type CType,
  type FunctionType,
  isAggregate,
  isArithmetic,
  isScalar,
  LONG,
  registerType,
} from "../check/types.ts";
import type { Emitter } from "./emitter.ts";
import { evaluateInto, value } from "./expressions.ts";
import { addressOfPlace, displaced, type MemoryPlace, memoryAt, temporary } from "./places.ts";

/** Library functions that become operations, with the types of their argument and result. */
const INLINE_FUNCTIONS: ReadonlyMap<string, readonly [Intrinsic, Type, Type]> = new Map([
  ["sqrt", ["sqrt", "f64", "f64"]],
  ["sqrtf", ["sqrt", "f32", "f32"]],
  ["fabs", ["abs", "f64", "f64"]],
  ["fabsf", ["abs", "f32", "f32"]],
  ["alloca", ["alloca", "i64", "ptr"]],
]);

/** Makes the call. An aggregate result goes to `destination`; a scalar one is returned. */
export type Invoke = (destination?: MemoryPlace) => Operand;

/** Evaluates the callee, then the arguments from right to left. */
export function prepareCall(f: Emitter, call: ExprOf<"call">): Invoke {
  const target = directTarget(call.callee);
  const { parameters, variadic } = actualSignature(call, target);
  const args = call.args.map((arg, i) => adapted(arg, parameters?.[i]));
  const inline = target && inlineOperation(target, args, call.type);
  if (inline) return () => intrinsic(f, { ...call, kind: "intrinsic", name: inline, args });

  const callee = value(f, call.callee);
  const fixed = variadic ? args.slice(0, parameters?.length) : args;
  const rest = variadic ? [variadicArguments(f, args.slice(fixed.length), call)] : [];
  const passed = fixed.toReversed().map((arg) => argument(f, arg));
  const operands = [...passed.reverse(), ...rest];
  const argTypes = [...fixed.map(({ type }) => registerType(type)), ...rest.map((): Type => "ptr")];
  return (destination) => {
    f.at(call.at);
    if (isAggregate(call.type)) {
      operands.unshift(addressOfPlace(f, destination ?? temporary(f, call.type)));
      argTypes.unshift("ptr");
    }
    const type = isScalar(call.type) ? registerType(call.type) : undefined;
    const dests = type ? [newReg(f.fn, type)] : [];
    const instr = f.emit("call", type ?? "i64", dests, [callee, ...operands], { argTypes });
    if (target && !target.definition) {
      const plain = args.some((arg) => isAggregate(arg.type)) ? "aggregates" : "scalars";
      f.unit.externalCalls.set(instr, variadic ? "variadic" : plain);
    }
    if (target?.attributes.noreturn) f.trap();
    return dests[0] ?? 0n;
  };
}

function directTarget(callee: Expr): Static | undefined {
  if (callee.kind !== "address" || callee.operand.kind !== "variable") return undefined;
  const { variable } = callee.operand;
  return variable.kind === "static" ? variable : undefined;
}

/** For a call without a prototype, what the whole unit or the library knows of the callee. */
function actualSignature({ signature }: ExprOf<"call">, target: Static | undefined): FunctionType {
  if (signature.parameters || !target) return signature;
  if (target.definition) return target.definition.signature;
  if (target.type.kind === "function" && target.type.parameters) return target.type;
  return LIBRARY.get(target.name) ?? signature;
}

function adapted(arg: Expr, parameter: CType | undefined): Expr {
  if (!parameter || !isScalar(parameter) || !isScalar(arg.type)) return arg;
  const types = [arg.type, parameter];
  const related = types.every(isArithmetic) || types.every(({ kind }) => kind !== "floating");
  return related ? convert(arg, parameter) : arg;
}

function inlineOperation(target: Static, args: Expr[], result: CType): Intrinsic | undefined {
  const [name, from, to] = INLINE_FUNCTIONS.get(target.symbol) ?? [];
  const [arg, extra] = args;
  if (target.definition || !arg || extra || !isScalar(result)) return undefined;
  const fits = registerType(arg.type) === from && registerType(result) === to;
  return fits ? name : undefined;
}

function argument(f: Emitter, arg: Expr): Operand {
  if (!isAggregate(arg.type)) return value(f, arg);
  const copy = temporary(f, arg.type);
  evaluateInto(f, copy, arg);
  return addressOfPlace(f, copy);
}

function variadicArguments(f: Emitter, args: readonly Expr[], call: Expr): Operand {
  let offset = sum(args.map(({ type }) => variadicSize(type)));
  const area = memoryAt(newSlot(f.fn, Math.max(offset, VARIADIC_SLOT), VARIADIC_SLOT));
  for (const arg of args.toReversed()) {
    offset -= variadicSize(arg.type);
    evaluateInto(
      f,
      displaced(area, offset),
      arg.type.kind === "integer" ? convert(arg, LONG) : arg,
    );
  }
  return addressOfPlace(f.at(call.at), area);
}

export function intrinsic(f: Emitter, { name, args, type, at }: ExprOf<"intrinsic">): Operand {
  const operands = args.map((arg) => value(f, arg));
  f.at(at);
  switch (name) {
    case "variadicArguments":
      return must(f.variadicArguments, "the variadic arguments");
    case "unreachable":
      f.trap();
      return 0n;
    case "bitcast":
      return f.value(name, registerType(type), operands, { from: "f64" });
    default:
      return f.value(name, registerType(type), operands);
  }
}
