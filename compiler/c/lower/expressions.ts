/** Lowers expressions, for a scalar value or for their effects alone. */

import { wrap } from "../../ir/bits.ts";
import type { IndexRange } from "../../ir/footprint.ts";
import { newReg } from "../../ir/function.ts";
import type { Operand } from "../../ir/ir.ts";
import type { Op } from "../../ir/ops.ts";
import { must } from "../../ir/support.ts";
import type { Expr, ExprOf } from "../check/tree.ts";
import { isAggregate, isBool, isSigned, registerType } from "../check/types.ts";
import type { ArithmeticOperator } from "../operators.ts";
import { copyAggregate } from "./aggregates.ts";
import { assignment, update } from "./assignments.ts";
import { fitted } from "./bitfields.ts";
import { intrinsic, prepareCall } from "./calls.ts";
import { branchOn, truthValue } from "./conditions.ts";
import { convertValue } from "./conversions.ts";
import type { Emitter } from "./emitter.ts";
import { aggregate, place } from "./objects.ts";
import {
  addressOfPlace,
  inMemory,
  load,
  type MemoryPlace,
  memoryAt,
  store,
  temporary,
} from "./places.ts";
import { leaveScopes, statement } from "./statements.ts";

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

export function arithmetic(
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
