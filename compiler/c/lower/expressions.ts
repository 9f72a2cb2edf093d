/** Lowers expressions: for a scalar value, for a place, or for their effects alone. */

import { wrap } from "../../ir/bits.ts";
import type { IndexRange } from "../../ir/footprint.ts";
import { newReg } from "../../ir/function.ts";
import type { Operand } from "../../ir/ir.ts";
import type { Op } from "../../ir/ops.ts";
import { must } from "../../ir/support.ts";
import type { Expr, ExprOf, Local } from "../check/tree.ts";
import { type CType, isAggregate, isBool, isSigned, registerType } from "../check/types.ts";
import type { ArithmeticOperator } from "../operators.ts";
import { copyAggregate } from "./aggregates.ts";
import { fitted } from "./bitfields.ts";
import { intrinsic, prepareCall } from "./calls.ts";
import { branchOn, truthValue } from "./conditions.ts";
import { convertValue } from "./conversions.ts";
import type { Emitter } from "./emitter.ts";
import { initialize } from "./initializers.ts";
import {
  addressOfPlace,
  changePlace,
  displaced,
  inMemory,
  load,
  localPlace,
  type MemoryPlace,
  memoryAt,
  noted,
  type Place,
  store,
  temporary,
  volatility,
} from "./places.ts";
import { leaveScopes, statement } from "./statements.ts";
import { subscriptRange } from "./subscripts.ts";

const OPERATIONS: Readonly<Record<ArithmeticOperator, readonly [Op, unsigned: Op]>> = {
  "+": ["add", "add"],
  "-": ["sub", "sub"],
  "*": ["mul", "mul"],
  "/": ["div", "divu"],
  "%": ["rem", "remu"],
  "&": ["and", "and"],
  "|": ["or", "or"],
  "^": ["xor", "xor"],
  "<<": ["shl", "shl"],
  ">>": ["sar", "shr"],
};

/** A scalar's value or an aggregate's address. Without `used`, the result means nothing. */
export function value(f: Emitter, expr: Expr, used = true): Operand {
  switch (expr.kind) {
    case "constant":
      return wrap(registerType(expr.type), expr.value);
    case "placeholder":
      return must(f.bindings.get(expr), "a bound value");
    case "string":
    case "variable":
    case "compoundLiteral":
    case "dereference":
    case "member":
      return addressOfPlace(f, aggregate(f, expr, true));
    case "address":
      return value(f, expr.operand);
    case "load":
      return read(f, expr);
    case "convert":
      return conversion(f, expr);
    case "negate": {
      const operand = value(f, expr.operand);
      return f.at(expr.at).value("neg", registerType(expr.type), [operand]);
    }
    case "arithmetic":
      return arithmetic(f, expr, ...operands(f, expr));
    case "compare":
    case "logical":
    case "not":
      return truthValue(f, expr);
    case "conditional":
      return conditional(f, expr, used && expr.type.kind !== "void");
    case "comma":
      for (const effect of expr.effects) discard(f, effect);
      return value(f, expr.value, used);
    case "assign":
      return assignment(f, expr, used);
    case "update":
      return update(f, expr, used);
    case "let":
      f.bindings.set(expr.name, value(f, expr.value));
      return value(f, expr.body, used);
    case "call":
      return isAggregate(expr.type)
        ? addressOfPlace(f, aggregate(f, expr))
        : prepareCall(f, expr)();
    case "intrinsic":
      return intrinsic(f, expr);
    case "statements":
      return statementExpression(f, expr, used);
  }
}

/** From left to right, except that gcc reads a lone variable last wherever it may swap the two. */
export function operands(f: Emitter, expr: ExprOf<"arithmetic" | "compare">): [Operand, Operand] {
  const { left, right, operator, type } = expr;
  const swappable =
    expr.kind === "compare" || (type.kind !== "pointer" && "+*&|^".includes(operator));
  if (!swappable || !readsVariable(left) || readsVariable(right)) {
    return [value(f, left), value(f, right)];
  }
  const second = value(f, right);
  return [value(f, left), second];
}

function readsVariable(expr: Expr): boolean {
  return expr.kind === "load" && expr.operand.kind === "variable";
}

export function discard(f: Emitter, expr: Expr): void {
  if (expr.kind !== "logical") {
    value(f, expr, false);
    return;
  }
  const done = f.block();
  const second = f.block();
  const isAnd = expr.operator === "&&";
  branchOn(f, expr.left, isAnd ? second : done, isAnd ? done : second);
  f.start(second);
  discard(f, expr.right);
  f.fallInto(done);
}

/** Evaluates into memory that the expression cannot be reading in part. */
export function evaluateInto(f: Emitter, target: MemoryPlace, expr: Expr): void {
  if (!isAggregate(expr.type)) {
    const result = value(f, expr);
    store(f.at(expr.at), target, expr.type, result);
  } else if (expr.kind === "call") {
    prepareCall(f, expr)(target);
  } else {
    const source = aggregate(f, expr);
    copyAggregate(f.at(expr.at), target, source, expr.type);
  }
}

function place(f: Emitter, expr: Expr, forAddress = false): Place {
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

function aggregate(f: Emitter, expr: Expr, forAddress = false): MemoryPlace {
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

function read(f: Emitter, { operand, type, at }: ExprOf<"load">): Operand {
  const source = place(f, operand);
  f.at(at);
  if (type.kind === "void") return 0n;
  return isAggregate(type) ? addressOfPlace(f, inMemory(source)) : load(f, source, type);
}

function conversion(f: Emitter, { operand, type, at }: ExprOf<"convert">): Operand {
  if (type.kind === "void") {
    discard(f, operand);
    return 0n;
  }
  if (isBool(type) && !isBool(operand.type)) return truthValue(f, operand);
  const result = value(f, operand);
  return isAggregate(type)
    ? result
    : fitted(f, convertValue(f.at(at), result, operand.type, type), type);
}

function arithmetic(
  f: Emitter,
  expr: ExprOf<"arithmetic">,
  left: Operand,
  right: Operand,
  indexRange?: IndexRange,
): Operand {
  const { type, operator, at } = expr;
  const [signed, unsigned] = OPERATIONS[operator];
  const op = type.kind === "floating" || isSigned(type) ? signed : unsigned;
  const noOverflow = isSigned(type) && (op === "add" || op === "sub" || op === "mul");
  return fitted(
    f,
    f.at(at).value(op, registerType(type), [left, right], { noOverflow, indexRange }),
    type,
  );
}

function conditional(f: Emitter, expr: ExprOf<"conditional">, used: boolean): Operand {
  const type = registerType(expr.type);
  const result = used ? newReg(f.fn, type) : undefined;
  const [first, second, done] = [f.block(), f.block(), f.block()];
  branchOn(f, expr.condition, first, second);
  for (const [block, arm] of [
    [first, expr.ifTrue],
    [second, expr.ifFalse],
  ] as const) {
    f.start(block);
    if (result === undefined) discard(f, arm);
    else f.emit("mov", type, [result], [value(f.at(arm.at), arm)]);
    f.jump(done);
  }
  f.start(done);
  return result ?? 0n;
}

/** In gcc's order: the source first, except that a call is made after the target is found. */
function assignment(f: Emitter, expr: ExprOf<"assign">, used: boolean): Operand {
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

function update(f: Emitter, expr: ExprOf<"update">, used: boolean): Operand {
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

function statementExpression(f: Emitter, expr: ExprOf<"statements">, used: boolean): Operand {
  for (const item of expr.block.body) statement(f, item);
  let result = expr.value ? value(f, expr.value, used) : 0n;
  if (used && isAggregate(expr.type)) {
    const copy = temporary(f, expr.type);
    copyAggregate(f, copy, memoryAt(result), expr.type);
    result = addressOfPlace(f, copy);
  } else if (used && expr.type.kind !== "void") {
    // The value may be a variable's register, which a neighbouring expression is free to change.
    result = f.value("mov", registerType(expr.type), [result]);
  }
  leaveScopes(f, expr.block.scoped, expr.block.outerScoped);
  return result;
}
