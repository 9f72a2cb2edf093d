/** The `__builtin_` functions that take only expressions and are not calls of the library. */
import { at as element } from "../../ir/support.ts";
import { fail, type Warnings } from "../diagnostics.ts";
import type { Location } from "../source.ts";
import { quoteType } from "./compatibility.ts";
import { constant, integerConstant, truthConstant } from "./constants.ts";
import { argumentType, assignable, cast, convert, rvalue } from "./conversions.ts";
import { assign, compoundAssign, dereference } from "./objects.ts";
import { bind, comma } from "./operators.ts";
import type { Expr, Intrinsic } from "./tree.ts";
import {
  CHAR_POINTER,
  type CType,
  DOUBLE,
  FLOAT,
  hasVariableSize,
  isComplete,
  LONG,
  LONG_DOUBLE,
  pointerTo,
  sizeOf,
  UNSIGNED_LONG,
  VOID,
  VOID_POINTER,
} from "./types.ts";

export interface BuiltinCall {
  readonly at: Location;
  readonly args: readonly Expr[];
  readonly warnings: Warnings;
  readonly inVariadicFunction: boolean;
}

export interface Builtin {
  readonly arity: readonly [least: number, most: number];
  build(call: BuiltinCall, first: Expr, second: Expr): Expr;
}

/** Each argument beyond a variadic function's parameters takes a multiple of this many bytes. */
export const VARIADIC_SLOT = 8;

export function variadicSize(type: CType): number {
  return Math.ceil(sizeOf(type) / VARIADIC_SLOT) * VARIADIC_SLOT;
}

function intrinsic(name: Intrinsic, type: CType, at: Location, ...args: Expr[]): Expr {
  return { kind: "intrinsic", type, at, name, args };
}

function argumentList(list: Expr): Expr {
  if (list.type.kind !== "pointer") fail(list.at, "the argument is not a va_list");
  return list;
}

function setList({ at, warnings }: BuiltinCall, list: Expr, value: Expr): Expr {
  return cast(assign(argumentList(list), value, at, warnings), VOID, at);
}

function argumentAs(type: CType, arg: Expr, { warnings }: BuiltinCall): Expr {
  return assignable(arg, type, "in the argument", warnings);
}

function builtin(least: number, most: number, build: Builtin["build"]): Builtin {
  return { arity: [least, most], build };
}

/** Gives `value`, and evaluates the hints after it only for their effects. */
function hinted({ args }: BuiltinCall, value: Expr): Expr {
  const effects = args.slice(1).filter((arg) => arg.kind !== "constant");
  return effects.length === 0 ? value : bind(value, (kept) => comma(effects, kept));
}

function floatingOperation(name: Intrinsic, type: CType): Builtin {
  return builtin(1, 1, (call, x) => intrinsic(name, type, call.at, argumentAs(type, x, call)));
}

const FLOATING_BUILTINS = Object.entries({ "": DOUBLE, f: FLOAT, l: LONG_DOUBLE }).flatMap(
  ([suffix, type]): [string, Builtin][] => [
    [`sqrt${suffix}`, floatingOperation("sqrt", type)],
    [`fabs${suffix}`, floatingOperation("abs", type)],
    [`inf${suffix}`, builtin(0, 0, ({ at }) => constant(type, Infinity, at))],
    [`huge_val${suffix}`, builtin(0, 0, ({ at }) => constant(type, Infinity, at))],
    [`nan${suffix}`, builtin(1, 1, ({ at }) => constant(type, Number.NaN, at))],
  ],
);

/** By their names after `__builtin_`. */
export const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
  ...FLOATING_BUILTINS,
  ...Object.entries({
    va_start: builtin(1, 2, (call, list) => {
      if (!call.inVariadicFunction) fail(call.at, "'va_start' in a function without '...'");
      return setList(call, list, intrinsic("variadicArguments", CHAR_POINTER, call.at));
    }),
    va_copy: builtin(2, 2, setList),
    va_end: builtin(1, 1, ({ at }, list) => cast(argumentList(list), VOID, at)),
    alloca: builtin(1, 1, (call, size) =>
      intrinsic("alloca", VOID_POINTER, call.at, argumentAs(UNSIGNED_LONG, size, call)),
    ),
    unreachable: builtin(0, 0, ({ at }) => intrinsic("unreachable", VOID, at)),
    trap: builtin(0, 0, ({ at }) => intrinsic("unreachable", VOID, at)),
    expect: builtin(2, 2, (call, value) => hinted(call, cast(value, LONG, call.at))),
    assume_aligned: builtin(2, 3, (call, value) =>
      hinted(call, cast(value, VOID_POINTER, call.at)),
    ),
    prefetch: builtin(1, 3, (call, address) => hinted(call, cast(address, VOID, call.at))),
    constant_p: builtin(1, 1, ({ at }, { kind }) =>
      truthConstant(kind === "constant" || kind === "string", at),
    ),
    choose_expr: builtin(3, 3, ({ args }, test) =>
      element(args, integerConstant(test, "the condition") === 0n ? 2 : 1),
    ),
    double_bits: builtin(1, 1, (call, value) =>
      intrinsic("bitcast", LONG, call.at, argumentAs(DOUBLE, value, call)),
    ),
  }),
]);

export function callBuiltin(name: string, { arity, build }: Builtin, call: BuiltinCall): Expr {
  const [least, most] = arity;
  const { args, at } = call;
  if (args.length < least || args.length > most) {
    fail(at, `too ${args.length < least ? "few" : "many"} arguments to '${name}'`);
  }
  const absent = truthConstant(false, at);
  return build(call, args[0] ?? absent, args[1] ?? absent);
}

/** `va_arg`: reads the slot that the list points to, and steps past it. */
export function nextVariadicArgument(list: Expr, type: CType, at: Location): Expr {
  if (!isComplete(type) || hasVariableSize(type) || type.kind === "array") {
    fail(at, `'va_arg' cannot read ${quoteType(type)}`);
  }
  const passed = argumentType(type);
  const step = constant(LONG, variadicSize(passed), at);
  const slot = compoundAssign("+", argumentList(list), step, at, true);
  return convert(rvalue(dereference(convert(slot, pointerTo(passed)), at)), type);
}
