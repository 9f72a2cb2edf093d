/** Inequalities that may hold at a loop's header, or at a function's entry. `facts.ts` tests them. */
import { phiInput, phis, terminator } from "../../ir/cfg.ts";
import { regType } from "../../ir/function.ts";
import type { Fn, Instr, Reg } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { gcd } from "../dependence/omega.ts";
import type { System } from "../dependence/system.ts";
import { minus, unknownsOf } from "../evolution/algebra.ts";
import type { Loop } from "../loops.ts";
import { carries } from "../origins.ts";
import { Polynomial } from "../polynomial.ts";
import { below, type Values } from "./values.ts";

/** Relations are guessed among at most so many variables of a loop. */
const MAX_RELATED = 5;

/** A range in which unsigned arithmetic on the parameter is that of the integers. */
export function guessRange(fn: Fn, param: Reg): System {
  const value = Polynomial.of(param);
  const limit = Polynomial.of(regType(fn, param) === "i32" ? 1n << 30n : 1n << 40n);
  return [value, minus(value, -1n), below(value, limit)];
}

/** `variables` are the header's phis that matter. Each one's first value is named after it. */
export function guessInvariants(loop: Loop, variables: readonly Instr[], values: Values): System {
  const steps = variables.map((phi) => stepOf(phi, loop, values));
  const unit = steps.reduce((a, b) => (a * b) / gcd([a, b]), 1n);
  const moves = variables.map((phi, i) =>
    minus(values.of(at(phi.dests, 0)), values.named(phi)).scaled(unit / at(steps, i)),
  );
  const equalities = [...moves, ...relations(moves.slice(0, MAX_RELATED))];
  const limits = tests(loop, values).flatMap((gap) =>
    [gap, gap.scaled(-1n)].flatMap((side) => [minus(side, 1n), side, minus(side, -1n)]),
  );
  return [...equalities.flatMap((each) => [each, each.scaled(-1n)]), ...limits];
}

/** One variable keeps pace with another, with its opposite, or with two others together. */
function relations(moves: readonly Polynomial[]): Polynomial[] {
  return moves.flatMap((a, i) =>
    moves.slice(0, i).flatMap((b) => {
      const others = moves.filter((c) => c !== a && c !== b);
      return [minus(a, b), a.plus(b), ...others.map((c) => minus(a.plus(b), c))];
    }),
  );
}

/** The differences that the loop compares with zero, of those that are known at its header. */
function tests(loop: Loop, values: Values): Polynomial[] {
  const carried = phis(loop.header).flatMap(({ dests }) => dests);
  const isKnown = (unknown: number): boolean => {
    const block = values.defs.blockOf(unknown);
    return carried.includes(unknown) || !block || !loop.blocks.includes(block);
  };
  return loop.blocks.flatMap((block) => {
    const { op, args } = terminator(block);
    const test = op === "branch" ? values.comparison(at(args, 0)) : undefined;
    if (!test) return [];
    const gap = minus(values.roughly(at(test.args, 0)), values.roughly(at(test.args, 1)));
    const unknowns = unknownsOf(gap);
    return unknowns.every(isKnown) && unknowns.some((each) => carried.includes(each)) ? gap : [];
  });
}

/** What a pointer's moves are all multiples of, by the code that makes them. For other phis it is 1. */
export function stepOf(phi: Instr, loop: Loop, values: Values): bigint {
  if (phi.type !== "ptr") return 1n;
  const steps: bigint[] = [];
  const sources = new Set(loop.latches.map((latch) => phiInput(phi, latch)));
  for (const source of sources) {
    const def = values.defs.of(source);
    if (def === phi) continue;
    const block = values.defs.blockOf(source);
    if (!def || !block || !loop.blocks.includes(block)) return 1n;
    const carried = def.args.filter((_, index) => carries(def, index));
    if (carried.length === 0) return 1n;
    for (const arg of carried) sources.add(arg);
    if (def.op !== "add" && def.op !== "sub") continue;
    const { constant, terms } = values.of(at(def.args, 1));
    steps.push(constant, ...terms.map(({ coefficient }) => coefficient));
  }
  return gcd(steps) || 1n;
}
