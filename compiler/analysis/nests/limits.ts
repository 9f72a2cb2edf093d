/** Trip counts of loops whose counters scalar evolution cannot keep from wrapping around, though they do not. */
import { phiInput } from "../../ir/cfg.ts";
import type { Block, Operand } from "../../ir/ir.ts";
import { type Comparison, swapped } from "../conditions.ts";
import { minus } from "../evolution/algebra.ts";
import type { Evolutions } from "../evolution/evolution.ts";
import { type Limit, MAX_ITERATIONS } from "../evolution/trips.ts";
import type { Loop } from "../loops.ts";
import type { Counter } from "./counted.ts";

/** A pointer stays within its object, and an unsigned counter that steps by one cannot pass its bound. */
export function unwrappedLimit(
  evolutions: Evolutions,
  loop: Loop,
  preheader: Block,
  comparison: Comparison,
  counters: readonly Counter[],
): Limit | undefined {
  const counterIn = (operand: Operand) => counters.find(({ phi }) => phi.dests[0] === operand);
  const test = counterIn(comparison.left) ? comparison : swapped(comparison);
  const { condition, type, left, right } = test;
  const counter = counterIn(left);
  if (!counter?.step.isConstant || counter.step.isZero) return undefined;
  const rises = counter.step.constant > 0n;
  const step = rises ? counter.step.constant : -counter.step.constant;
  const approaches = condition === "ne" || condition === (rises ? "ltu" : "gtu");
  if (!approaches || !evolutions.isInvariant(evolutions.of(right), loop)) return undefined;
  const first = phiInput(counter.phi, preheader);
  const [low, high] = rises ? [first, right] : [right, first];
  if (counter.phi.type === "ptr") {
    const distance = minus(evolutions.of(high), evolutions.of(low));
    return { distance, step, until: condition === "ne" ? "equal" : "reached" };
  }
  if (step !== 1n || counter.increment.noOverflow) return undefined;
  // With 64 bits and a small low end, the high end has not wrapped around, or the loop would never finish.
  const isSmall = typeof low === "bigint" && low >= 0n && low < MAX_ITERATIONS;
  if (type === "i64" && (isSmall || condition === "ne")) {
    const distance = minus(evolutions.of(high), evolutions.of(low));
    const isBackwards = distance.isConstant && distance.constant < 0n;
    return isBackwards ? undefined : { distance, step, until: "reached" };
  }
  if (condition === "ne" && low !== 0n) return undefined;
  const [from, to] = [low, high].map((end) => evolutions.unsigned(end, type));
  return from && to && { distance: minus(to, from), step, until: "reached" };
}
