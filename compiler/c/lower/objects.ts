/** Finds the object that an expression designates. */

import type { Expr, Local } from "../check/tree.ts";
import { prepareCall } from "./calls.ts";
import type { Emitter } from "./emitter.ts";
import { arithmetic, value } from "./expressions.ts";
import { initialize } from "./initializers.ts";
import {
  addressOfPlace,
  changePlace,
  displaced,
  inMemory,
  localPlace,
  type MemoryPlace,
  memoryAt,
  noted,
  type Place,
  temporary,
  volatility,
} from "./places.ts";
import { subscriptRange } from "./subscripts.ts";

export function place(f: Emitter, expr: Expr, forAddress = false): Place {
  const found = findPlace(f, expr, forAddress);
  return found.kind === "memory" && expr.kind !== "load"
    ? changePlace(found, { source: expr })
    : found;
}

function findPlace(f: Emitter, expr: Expr, forAddress: boolean): Place {
  switch (expr.kind) {
    case "string":
      return memoryAt(f.unit.addressOf(expr));
    case "variable":
      if (expr.variable.kind === "local") return localPlace(f.at(expr.at), expr.variable);
      return memoryAt(f.unit.addressOf(expr.variable), volatility(expr.type));
    case "compoundLiteral":
      return initialize(f, expr.variable, expr.initializer);
    case "dereference":
      return noted(pointee(f, expr.operand, forAddress), volatility(expr.type));
    case "member": {
      const { object, member } = expr;
      const inUnion = object.type.kind === "record" && object.type.record.keyword === "union";
      const part = displaced(aggregate(f, object, forAddress), member.offset, member.bits);
      return noted(part, { ...volatility(expr.type), ...(inUnion && { fromUnion: true }) });
    }
    case "load":
      return place(f, expr.operand);
    case "call": {
      const result = temporary(f, expr.type);
      prepareCall(f, expr)(result);
      return result;
    }
    default:
      return memoryAt(value(f, expr));
  }
}

export function aggregate(f: Emitter, expr: Expr, forAddress = false): MemoryPlace {
  return inMemory(place(f, expr, forAddress));
}

/** What a pointer points to. Looking inside the pointer keeps constant offsets and access notes. */
function pointee(f: Emitter, pointer: Expr, forAddress: boolean): MemoryPlace {
  if (pointer.kind === "address") return aggregate(f, pointer.operand, forAddress);
  if (pointer.kind === "convert" && pointer.operand.type.kind === "pointer") {
    return pointee(f, pointer.operand, forAddress);
  }
  if (pointer.kind !== "arithmetic") {
    const variable = pointerVariable(pointer);
    const base = variable && f.restricted.get(variable);
    return memoryAt(value(f, pointer), base === undefined ? {} : { restrict: { scope: 0, base } });
  }
  const start = pointee(f, pointer.left, forAddress || pointer.left.kind !== "address");
  const { operator, right, at } = pointer;
  if (right.kind === "constant" && BigInt.asIntN(32, right.value) === right.value) {
    return displaced(start, Number(operator === "+" ? right.value : -right.value));
  }
  const address = addressOfPlace(f.at(at), start);
  const indexRange = subscriptRange(pointer, forAddress);
  return memoryAt(arithmetic(f, pointer, address, value(f, right), indexRange), start.notes);
}

function pointerVariable(pointer: Expr): Local | undefined {
  if (pointer.kind !== "update" && pointer.kind !== "load") return undefined;
  const source = pointer.kind === "update" ? pointer.target : pointer.operand;
  if (source.kind !== "variable") return undefined;
  return source.variable.kind === "local" ? source.variable : undefined;
}
