/** Lowers a function definition. `calls.ts` describes how its arguments arrive. */
import { removeUnreachableBlocks } from "../../ir/cfg.ts";
import { makeFunction, newReg } from "../../ir/function.ts";
import type { Fn, Linkage, Reg, Type } from "../../ir/ir.ts";
import type { FunctionDefinition, Local, Static } from "../check/tree.ts";
import { type CType, isAggregate, isScalar, RESTRICT, registerType } from "../check/types.ts";
import { convertValue } from "./conversions.ts";
import { Emitter } from "./emitter.ts";
import { notesOf } from "./notes.ts";
import { localPlace, memoryAt, store, volatility } from "./places.ts";
import { statement } from "./statements.ts";
import type { Unit } from "./unit.ts";

export function lowerFunction(
  unit: Unit,
  { symbol, attributes }: Static,
  definition: FunctionDefinition,
  linkage: Linkage,
): Fn {
  const { signature, parameters, body, at } = definition;
  const { result } = signature;
  const fn = makeFunction(symbol, isScalar(result) ? registerType(result) : undefined);
  const f = new Emitter(fn, unit, definition).at(at);
  fn.linkage = linkage;
  fn.position = f.position;
  if (attributes.noinline) fn.attributes.push("noinline");
  if (attributes.noreturn) fn.attributes.push("noreturn");
  if (attributes.malloc) fn.attributes.push("allocator");
  if (signature.variadic) fn.attributes.push("variadic");

  if (isAggregate(result)) f.resultAddress = addParameter(fn, "ptr");
  parameters.forEach((local, i) => {
    receive(f.at(local.at), local, signature.parameters?.[i] ?? local.type);
  });
  if (signature.variadic) f.variadicArguments = addParameter(fn, "ptr");
  statement(f, body);
  f.placeMissingLabels();
  removeUnreachableBlocks(fn);
  unit.notes.set(fn, () => notesOf(f));
  return fn;
}

function addParameter(fn: Fn, type: Type): Reg {
  const reg = newReg(fn, type);
  fn.params.push(reg);
  return reg;
}

function receive(f: Emitter, local: Local, passedAs: CType): void {
  const incoming = addParameter(f.fn, registerType(passedAs));
  const { type } = local;
  if (isAggregate(type)) {
    f.homes.set(local, memoryAt(incoming, volatility(type)));
    return;
  }
  store(f, localPlace(f, local), type, convertValue(f, incoming, passedAs, type));
  // A parameter that is given a new value might then point where another one does.
  if (type.qualifiers & RESTRICT && !local.addressTaken && !local.assigned) {
    f.restricted.set(local, f.restricted.size);
  }
}
