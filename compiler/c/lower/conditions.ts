/** Lowers conditions to compares and branches, with no 0 or 1 in between. */
import { newReg } from "../../ir/function.ts";
import type { Block, Condition, Operand, Reg } from "../../ir/ir.ts";
import { knownTruth } from "../check/constants.ts";
import type { Expr } from "../check/tree.ts";
import { isBool, isSigned, registerType, widthOf } from "../check/types.ts";
import type { ComparisonOperator } from "../operators.ts";
import type { Emitter } from "./emitter.ts";
import { discard, operands, value } from "./expressions.ts";

const CONDITIONS: Readonly<Record<ComparisonOperator, readonly [Condition, unsigned: Condition]>> =
  {
    "==": ["eq", "eq"],
    "!=": ["ne", "ne"],
    "<": ["lt", "ltu"],
    "<=": ["le", "leu"],
    ">": ["gt", "gtu"],
    ">=": ["ge", "geu"],
  };

/** Ends the current block. */
export function branchOn(f: Emitter, written: Expr, ifTrue: Block, ifFalse: Block): void {
  const test = simplified(written);
  const truth = knownTruth(test);
  if (truth !== undefined) {
    f.at(test.at).jump(truth ? ifTrue : ifFalse);
  } else if (test.kind === "not") {
    branchOn(f, test.operand, ifFalse, ifTrue);
  } else if (test.kind === "logical") {
    const second = f.block();
    if (test.operator === "&&") branchOn(f, test.left, second, ifFalse);
    else branchOn(f, test.left, ifTrue, second);
    f.start(second);
    branchOn(f, test.right, ifTrue, ifFalse);
  } else if (test.kind === "comma") {
    for (const effect of test.effects) discard(f, effect);
    branchOn(f, test.value, ifTrue, ifFalse);
  } else if (test.kind === "conditional") {
    const [first, second] = [f.block(), f.block()];
    branchOn(f, test.condition, first, second);
    f.start(first);
    branchOn(f, test.ifTrue, ifTrue, ifFalse);
    f.start(second);
    branchOn(f, test.ifFalse, ifTrue, ifFalse);
  } else {
    f.branch(predicate(f, test), ifTrue, ifFalse);
  }
}

/** The 0 or 1 of a comparison or a logical operator. */
export function truthValue(f: Emitter, written: Expr, negated = false): Operand {
  const test = simplified(written);
  if (test.kind === "not") return truthValue(f, test.operand, !negated);
  const [yes, no] = negated ? [0n, 1n] : [1n, 0n];
  if (test.kind !== "logical") return f.value("select", "i32", [predicate(f, test), yes, no]);
  const result = newReg(f.fn, "i32");
  const [second, done] = [f.block(), f.block()];
  const isAnd = test.operator === "&&";
  f.at(test.at).emit("mov", "i32", [result], [isAnd ? no : yes]);
  branchOn(f, test.left, isAnd ? second : done, isAnd ? done : second);
  f.start(second);
  f.emit("mov", "i32", [result], [truthValue(f, test.right, negated)]);
  f.fallInto(done);
  return result;
}

/** Drops what does not change whether a value is zero: widenings, and `!= 0` on a truth value. */
function simplified(test: Expr): Expr {
  if (test.kind === "convert") {
    const { type, operand } = test;
    const integral = type.kind !== "floating" && operand.type.kind !== "floating";
    const widens = integral && widthOf(type) >= widthOf(operand.type);
    return widens || isBool(type) ? simplified(operand) : test;
  }
  if (test.kind !== "compare" || knownTruth(test.right) !== false) return test;
  const operand = simplified(test.left);
  if (operand.kind !== "compare" && operand.kind !== "logical" && operand.kind !== "not")
    return test;
  if (test.operator === "==") return { kind: "not", type: test.type, at: test.at, operand };
  return test.operator === "!=" ? operand : test;
}

function predicate(f: Emitter, test: Expr): Reg {
  if (test.kind !== "compare") {
    const operand = value(f, test);
    return f.at(test.at).compare("ne", registerType(test.type), operand, 0n);
  }
  const { type } = test.left;
  const [left, right] = operands(f, test);
  const [signed, unsigned] = CONDITIONS[test.operator];
  const condition = type.kind === "floating" || isSigned(type) ? signed : unsigned;
  return f.at(test.at).compare(condition, registerType(type), left, right);
}
