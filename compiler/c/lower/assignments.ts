/** Lowers assignments, compound assignments, increments and decrements. */

import type { Operand } from "../../ir/ir.ts";
import type { Expr, ExprOf } from "../check/tree.ts";
import { type CType, isAggregate, registerType } from "../check/types.ts";
import { copyAggregate } from "./aggregates.ts";
import { fitted } from "./bitfields.ts";
import { prepareCall } from "./calls.ts";
import type { Emitter } from "./emitter.ts";
import { evaluateInto, value } from "./expressions.ts";
import { aggregate, place } from "./objects.ts";
import { addressOfPlace, load, type MemoryPlace, type Place, store, temporary } from "./places.ts";

/** In gcc's order: the source first, except that a call is made after the target is found. */
export function assignment(f: Emitter, expr: ExprOf<"assign">, used: boolean): Operand {
  const { target, value: source, type, at } = expr;
  if (isAggregate(type)) return aggregateAssignment(f, expr, used);
  const invoke = source.kind === "call" ? prepareCall(f, source) : undefined;
  const early = invoke ? 0n : value(f, source);
  const destination = place(f, target);
  return write(f, destination, type, invoke?.() ?? early, at, used);
}

function aggregateAssignment(f: Emitter, expr: ExprOf<"assign">, used: boolean): Operand {
  const { target, value: source, type, at } = expr;
  let destination: MemoryPlace;
  if (target.kind === "variable") {
    destination = aggregate(f, target);
    evaluateInto(f, destination, source);
  } else {
    const invoke = source.kind === "call" ? prepareCall(f, source) : undefined;
    const from = invoke ? temporary(f, type) : aggregate(f, source);
    destination = aggregate(f, target);
    invoke?.(from);
    copyAggregate(f.at(at), destination, from, type);
  }
  return used ? addressOfPlace(f, destination) : 0n;
}

export function update(f: Emitter, expr: ExprOf<"update">, used: boolean): Operand {
  const { type, at } = expr;
  const target = place(f, expr.target);
  let old = load(f.at(at), target, type);
  if (used && expr.yieldsOld && target.kind === "register") {
    old = f.value("mov", registerType(type), [old]);
  }
  f.bindings.set(expr.old, old);
  const result = write(f, target, type, value(f, expr.value), at, used && !expr.yieldsOld);
  return expr.yieldsOld ? old : result;
}

/** Stores a scalar, and gives the value that the object then has. */
function write(
  f: Emitter,
  target: Place,
  type: CType,
  result: Operand,
  at: Expr["at"],
  used: boolean,
): Operand {
  store(f.at(at), target, type, result);
  const bits = used && target.kind === "memory" && target.bits;
  return bits ? fitted(f, result, type, bits.width) : result;
}
