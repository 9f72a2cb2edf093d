/** The branches that lead to a block or round a loop, as conditions on evolutions. */
import { terminator } from "../../ir/cfg.ts";
import type { Block } from "../../ir/ir.ts";
import { sizeOf } from "../../ir/ops.ts";
import { type Comparison, comparisonOf, negated, swapped } from "../conditions.ts";
import type { Loop } from "../loops.ts";
import type { Polynomial } from "../polynomial.ts";
import { signedRange, within } from "../ranges.ts";
import { minus, unknownsOf, weightOf } from "./algebra.ts";
import type { Evolutions } from "./evolution.ts";

/** A statement about numbers, with no wrapping around. */
export interface Test {
  readonly value: Polynomial;
  readonly is: "natural" | "zero" | "nonzero";
}

/** Differences within this cannot be confused modulo 2^64. */
export const NEAR = signedRange(63);

/** The comparison that holds when control goes from one block to the other. */
export function comparisonOnEdge({ defs }: Evolutions, from: Block, to: Block) {
  const { op, args, targets } = terminator(from);
  const test = op === "branch" && targets[0] !== targets[1] && comparisonOf(defs.of(args[0]));
  if (!test) return undefined;
  return targets[0] === to ? test : negated(test);
}

/** The comparisons that held in every iteration that went round again. */
export function continuationsOf(evolutions: Evolutions, loop: Loop): Comparison[] {
  const { loops, analyses } = evolutions;
  return loops.exits(loop).flatMap(({ from, to }) => {
    const unavoidable = loop.latches.every((latch) => analyses.dominators().dominates(from, latch));
    const leaves = unavoidable && loops.loopOf(from) === loop;
    const comparison = leaves ? comparisonOnEdge(evolutions, from, to) : undefined;
    return comparison ? [negated(comparison)] : [];
  });
}

export function testOf(evolutions: Evolutions, comparison: Comparison): Test | undefined {
  const { condition } = comparison;
  if (condition.startsWith("l")) return testOf(evolutions, swapped(comparison));
  const value = differenceOf(evolutions, comparison);
  if (!value) return undefined;
  if (condition === "eq") return { value, is: "zero" };
  if (condition === "ne") return { value, is: "nonzero" };
  return { value: condition.startsWith("gt") ? minus(value, 1n) : value, is: "natural" };
}

/** The left side less the right, as the numbers that the comparison takes them for. */
function differenceOf(evolutions: Evolutions, comparison: Comparison): Polynomial | undefined {
  const { condition, type, left, right } = comparison;
  const [a, b] = [evolutions.of(left), evolutions.of(right)];
  if (weightOf(a) > NEAR.max / 2n || weightOf(b) > NEAR.max / 2n) return undefined;
  // Pointers into one object do not wrap around, so what they share need not be known.
  const cancels = condition === "eq" || condition === "ne" || isPointer(evolutions, comparison);
  const near = sizeOf(type) === 8 ? NEAR : signedRange(32);
  if (cancels && within(evolutions.rangeOf(minus(a, b)), near)) return minus(a, b);
  if (!condition.endsWith("u")) return minus(evolutions.signed(left), evolutions.signed(right));
  const [high, low] = [left, right].map((operand) => evolutions.unsigned(operand, type));
  return high && low && minus(high, low);
}

function isPointer(evolutions: Evolutions, { type, left }: Comparison): boolean {
  return type === "ptr" && unknownsOf(evolutions.of(left)).some((n) => evolutions.isPointer(n));
}
