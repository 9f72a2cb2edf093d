/** Rules for comparisons, and for the selects that turn their outcomes into numbers. */
import { comparisonOf, decideComparison } from "../../../analysis/conditions.ts";
import { typeRange } from "../../../analysis/ranges.ts";
import { wrap } from "../../../ir/bits.ts";
import { compare, evaluate } from "../../../ir/evaluate.ts";
import { NEGATED, SWAPPED, sameOperand } from "../../../ir/instr.ts";
import type { Bits, Condition, Instr, Operand, Type } from "../../../ir/ir.ts";
import { isFloat } from "../../../ir/ops.ts";
import { at, must } from "../../../ir/support.ts";
import { log2 } from "./arithmetic.ts";
import type { Outcome, Peephole, Rules } from "./peephole.ts";

export const testRules: Rules = {
  cmp: simplifyComparison,
  select: simplifySelect,
  branch: simplifyBranch,
};

/** A select between two constants. */
interface Choice {
  readonly test: Operand;
  readonly ifTrue: Bits;
  readonly ifFalse: Bits;
}

function matchChoice(operand: Operand | undefined, peephole: Peephole): Choice | undefined {
  const select = peephole.match(operand, "select");
  if (!select) return undefined;
  const [test, ifTrue, ifFalse] = select.args;
  const constant = test !== undefined && typeof ifTrue === "bigint" && typeof ifFalse === "bigint";
  return constant ? { test, ifTrue, ifFalse } : undefined;
}

/** What a comparison of a choice with a constant gives, for each outcome of the choice's test. */
function comparedChoice(instr: Instr | undefined, peephole: Peephole): Choice | undefined {
  const choice = matchChoice(instr?.args[0], peephole);
  const constant = instr?.args[1];
  if (!instr?.condition || !choice || typeof constant !== "bigint") return undefined;
  const { condition, type } = instr;
  const outcome = (value: Bits): Bits => BigInt(compare(condition, type, value, constant));
  return { test: choice.test, ifTrue: outcome(choice.ifTrue), ifFalse: outcome(choice.ifFalse) };
}

/** The predicate that this one is the negation of. A floating order has no opposite compare. */
function negatedTest(predicate: Operand | undefined, peephole: Peephole): Operand | undefined {
  const choice = comparedChoice(peephole.defs.of(predicate), peephole);
  return choice?.ifTrue === 0n && choice.ifFalse === 1n ? choice.test : undefined;
}

/** An operation on a choice and constants is a choice, worth having if it is 0 or 1, or the only one. */
export function applyToChoice(instr: Instr, peephole: Peephole): Outcome {
  const choice = matchChoice(instr.args[0], peephole);
  if (!choice || instr.op === "cmp" || isFloat(instr.type)) return undefined;
  const rest = instr.args.slice(1);
  if (!rest.every((arg) => typeof arg === "bigint")) return undefined;
  const arms = [choice.ifTrue, choice.ifFalse].map((arm) => evaluate(instr, [arm, ...rest]));
  if (!arms.every((arm) => arm !== undefined)) return undefined;
  const isTruth = arms.every((arm) => arm === 0n || arm === 1n);
  if (!isTruth && !peephole.usedOnce(instr.args[0])) return undefined;
  return peephole.become(instr, "select", [choice.test, ...arms]);
}

function simplifyBranch(instr: Instr, peephole: Peephole): Outcome {
  const opposite = negatedTest(instr.args[0], peephole);
  if (opposite === undefined) return undefined;
  instr.targets.reverse();
  instr.weights.reverse();
  return peephole.setArgs(instr, [opposite]);
}

function simplifySelect(instr: Instr, peephole: Peephole): Outcome {
  const test = at(instr.args, 0);
  const ifTrue = at(instr.args, 1);
  const ifFalse = at(instr.args, 2);
  if (typeof test === "bigint") return test === 0n ? ifFalse : ifTrue;
  if (sameOperand(ifTrue, ifFalse)) return ifTrue;
  const opposite = negatedTest(test, peephole);
  return opposite === undefined ? undefined : peephole.setArgs(instr, [opposite, ifFalse, ifTrue]);
}

function simplifyComparison(instr: Instr, peephole: Peephole): Outcome {
  const condition = must(instr.condition, "condition");
  const left = at(instr.args, 0);
  const right = at(instr.args, 1);
  const become = (next: Condition, a: Operand, b: Operand, type: Type = instr.type): true => {
    instr.type = type;
    return peephole.become(instr, "cmp", [a, b], { condition: next });
  };
  if (typeof left === "bigint") return become(SWAPPED[condition], right, left);
  const choice = comparedChoice(instr, peephole);
  if (choice) {
    if (choice.ifTrue === choice.ifFalse) return choice.ifTrue;
    if (choice.ifTrue === 1n) return choice.test;
    const opposite = comparisonOf(peephole.defs.of(choice.test));
    if (!opposite) return undefined;
    return become(NEGATED[opposite.condition], opposite.left, opposite.right, opposite.type);
  }
  const comparison = comparisonOf(instr);
  if (!comparison) return undefined;
  const outcome = decideComparison(peephole.defs, comparison);
  if (outcome !== undefined) return BigInt(outcome);
  if (typeof right !== "bigint") return undefined;
  if (right === 0n && (condition === "gtu" || condition === "leu")) {
    return become(condition === "gtu" ? "ne" : "eq", left, right);
  }
  const extended = peephole.match(left, "sext");
  const narrow = extended?.width === 32 ? extended.args[0] : undefined;
  const { min, max } = typeRange("i32");
  if (narrow !== undefined && peephole.typeOf(narrow) === "i32" && min <= right && right <= max) {
    return become(condition, narrow, right, "i32");
  }
  if (condition !== "eq" && condition !== "ne") return undefined;
  const equal = simplerEquality(instr, right, peephole);
  return equal && peephole.setArgs(instr, equal);
}

/** Two operands that are equal exactly when the instruction's left operand equals `constant`. */
function simplerEquality(instr: Instr, constant: Bits, peephole: Peephole): Operand[] | undefined {
  const left = at(instr.args, 0);
  const inner = peephole.defs.of(left);
  const a = inner?.args[0];
  const b = inner?.args[1];
  if (!inner || a === undefined || b === undefined || !peephole.usedOnce(left)) return undefined;
  if (constant === 0n && (inner.op === "sub" || inner.op === "xor")) return [a, b];
  if (typeof b !== "bigint") return undefined;
  if (inner.op === "add") return [a, wrap(instr.type, constant - b)];
  if (inner.op === "xor") return [a, constant ^ b];
  if (inner.op !== "rem" || constant !== 0n || log2(b) === undefined) return undefined;
  return [peephole.emit("and", instr.type, [a, b - 1n]), 0n];
}
