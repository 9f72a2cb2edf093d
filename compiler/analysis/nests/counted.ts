/**
 * Counted loops: those whose number of iterations is fixed when they start. The function must be in
 * the shape that `passes/nests/prepare.ts` gives it, where a loop tests at its top.
 */
import { phiInput, phis, terminator } from "../../ir/cfg.ts";
import { isSymbol } from "../../ir/instr.ts";
import type { Block, Instr, Operand, Reg } from "../../ir/ir.ts";
import { isFloat, mayTrap, OPS } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
import type { Comparison } from "../conditions.ts";
import { minus } from "../evolution/algebra.ts";
import type { Evolutions } from "../evolution/evolution.ts";
import { continuationsOf } from "../evolution/tests.ts";
import { type Limit, tripCount } from "../evolution/trips.ts";
import { isInvariant } from "../invariance.ts";
import type { Loop } from "../loops.ts";
import type { Polynomial } from "../polynomial.ts";
import { unwrappedLimit } from "./limits.ts";

/** A phi of the header that comes round again plus or minus an invariant. */
export interface Counter {
  readonly phi: Instr;
  readonly increment: Instr;
  readonly amount: Operand;
  /** Its first value and its signed step, modulo its width. */
  readonly start: Polynomial;
  readonly step: Polynomial;
}

export interface CountedLoop {
  readonly loop: Loop;
  readonly preheader: Block;
  /** The header's two successors, and the one block that returns to it. */
  readonly body: Block;
  readonly exit: Block;
  readonly latch: Block;
  /** What holds when the body runs, and whether its left side gains on its right. */
  readonly test: Comparison;
  readonly rises: boolean;
  /** The body runs max(0, ceil(distance / step)) times. */
  readonly limit: Limit;
  readonly counters: readonly Counter[];
}

/** The loop as a counted one, or why it is none, in words that follow "the loop". */
export function countedLoop(evolutions: Evolutions, loop: Loop): CountedLoop | string {
  const { header, latches } = loop;
  const [way, another] = evolutions.loops.exits(loop);
  if (!way) return "never ends";
  if (another || way.from !== header) return "can be left from within its body";
  if (!header.instrs.slice(phis(header).length, -1).every(onlyComputes)) {
    return "reads changing memory, or has an effect, before each test";
  }
  const uncounted = "has no trip count that is known when it starts";
  const [test] = continuationsOf(evolutions, loop);
  if (!test || latches.length > 1) return uncounted;
  const preheader = must(evolutions.analyses.dominators().parent(header), "preheader");
  const counters = phis(header).flatMap((phi) => counterOf(evolutions, loop, phi, preheader) ?? []);
  const limit =
    unwrappedLimit(evolutions, loop, preheader, test, counters) ?? tripCount(evolutions, loop);
  const gap = minus(evolutions.of(test.left), evolutions.of(test.right));
  const closing = evolutions.affineIn(gap, loop)?.step;
  if (!limit || !closing?.isConstant || !meetsItsBound(limit, test)) return uncounted;
  const latch = at(latches, 0);
  return {
    loop,
    preheader,
    body: must(
      terminator(header).targets.find((target) => target !== way.to),
      "body",
    ),
    exit: way.to,
    latch,
    test,
    rises: closing.constant > 0n,
    limit,
    counters,
  };
}

/** A counter that is tested for equality might step over its bound. C forbids that to a pointer. */
function meetsItsBound({ distance, step, until }: Limit, { type }: Comparison): boolean {
  if (until === "reached") return true;
  if (distance.isConstant && distance.constant < 0n) return false;
  const coefficients = [distance.constant, ...distance.terms.map((term) => term.coefficient)];
  return type === "ptr" || coefficients.every((coefficient) => coefficient % step === 0n);
}

function counterOf(
  evolutions: Evolutions,
  loop: Loop,
  phi: Instr,
  preheader: Block,
): Counter | undefined {
  const { defs, loops } = evolutions;
  const increment = defs.of(phiInput(phi, at(loop.latches, 0)));
  if (!increment || isFloat(phi.type) || !["add", "sub"].includes(increment.op)) return undefined;
  const side = increment.args.indexOf(registerOf({ phi }));
  if (side < 0 || (side === 1 && increment.op === "sub")) return undefined;
  const amount = at(increment.args, 1 - side);
  if (isSymbol(amount) || !isInvariant({ loop, loops, defs }, amount)) return undefined;
  const start = evolutions.of(phiInput(phi, preheader));
  const step = evolutions.of(amount).scaled(increment.op === "sub" ? -1n : 1n);
  return { phi, increment, amount, start, step };
}

export function registerOf({ phi }: Pick<Counter, "phi">): Reg {
  return at(phi.dests, 0);
}

/** The operations of the body that lead to a value, in order, unless one may trap or reads memory. */
export function sliceOf(
  { defs, loops }: Evolutions,
  { loop }: CountedLoop,
  value: Operand,
): Instr[] | undefined {
  const slice = new Set<Instr>();
  const visit = (operand: Operand): boolean => {
    const [instr, block] = [defs.of(operand), defs.blockOf(operand)];
    if (!instr || !block || block === loop.header || !loops.contains(loop, block)) return true;
    if (!slice.has(instr) && !(onlyComputes(instr) && instr.args.every(visit))) return false;
    slice.add(instr);
    return true;
  };
  return visit(value) ? [...slice] : undefined;
}

function onlyComputes(instr: Instr): boolean {
  return OPS[instr.op].kind === "pure" && !mayTrap(instr);
}

export function constantTrips({ limit: { distance, step } }: CountedLoop): bigint | undefined {
  if (!distance.isConstant) return undefined;
  return distance.constant > 0n ? (distance.constant + step - 1n) / step : 0n;
}

/** How many more iterations `second` makes than `first` whenever both make some, if that is constant. */
export function tripDifference(first: CountedLoop, second: CountedLoop): number | undefined {
  const [a, b] = [constantTrips(first), constantTrips(second)];
  if (a !== undefined && b !== undefined) return a > 0n && b > 0n ? Number(b - a) : undefined;
  const unit = first.limit.step * second.limit.step;
  const gap = minus(
    second.limit.distance.scaled(first.limit.step),
    first.limit.distance.scaled(second.limit.step),
  );
  return gap.isConstant && gap.constant % unit === 0n ? Number(gap.constant / unit) : undefined;
}

/** Guessed for a loop that the profile never entered. */
const UNTRIED_TRIPS = 100;

/** Iterations for each entry: the constant, or else the profile's mean. */
export function expectedTrips(counted: CountedLoop): number {
  const { preheader, latch } = counted;
  const profiled = preheader.weight > 0 ? latch.weight / preheader.weight : UNTRIED_TRIPS;
  return Number(constantTrips(counted) ?? profiled);
}
