/** Closed forms for the phis of a loop's header that come round again with something added. */
import { phiInput } from "../../ir/cfg.ts";
import { regType } from "../../ir/function.ts";
import { sameOperand } from "../../ir/instr.ts";
import type { Block, Instr, Operand, Reg } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import type { Loop } from "../loops.ts";
import type { Polynomial } from "../polynomial.ts";
import { divide, type Form, MAX_DEGREE, unknownsOf, ZERO } from "./algebra.ts";
import type { Evolutions } from "./evolution.ts";

/** The longest chain of operations that is followed from a phi's next value back to the phi. */
const MAX_STEPS = 4;

export function recurrenceOf(evolutions: Evolutions, phi: Instr): Form | undefined {
  const reg = at(phi.dests, 0);
  const header = must(evolutions.defs.blockOf(reg), "defining block");
  const loop = evolutions.loops.loopOf(header);
  if (loop?.header !== header) return undefined;
  const entries = must(phi.incoming, "predecessors").filter((b) => !loop.latches.includes(b));
  const [first, next] = [entries, loop.latches].map((blocks) => commonInput(phi, blocks));
  const step = next === undefined ? undefined : increment(evolutions, loop, reg, next, 0);
  const total = step && sumOverIterations(evolutions, step.value, loop);
  if (first === undefined || !total) return undefined;
  const exact = step.exact && phi.type !== "ptr";
  const start = exact ? evolutions.signed(first) : evolutions.of(first);
  return { value: start.plus(total), exact };
}

function commonInput(phi: Instr, blocks: readonly Block[]): Operand | undefined {
  const [first, ...others] = blocks.map((block) => phiInput(phi, block));
  return others.every((other) => sameOperand(other, first)) ? first : undefined;
}

/** What the sums that lead from `phi` to `operand` add to it. */
function increment(
  evolutions: Evolutions,
  loop: Loop,
  phi: Reg,
  operand: Operand,
  steps: number,
): Form | undefined {
  if (operand === phi) return { value: ZERO, exact: true };
  const { fn, defs, loops } = evolutions;
  const [instr, block] = [defs.of(operand), defs.blockOf(operand)];
  if (!instr || !block || !loops.contains(loop, block) || steps > MAX_STEPS) return undefined;
  const { op, type, args, width, noOverflow } = instr;
  const from = (index: number) => increment(evolutions, loop, phi, at(args, index), steps + 1);
  if (op === "mov") return from(0);
  if (op === "sext" && width === 32 && type === "i32" && regType(fn, phi) === "i32") return from(0);
  if (op !== "add" && op !== "sub") return undefined;
  const left = from(0);
  const before = left ?? (op === "add" ? from(1) : undefined);
  if (!before) return undefined;
  const added = evolutions.form(at(args, left ? 1 : 0));
  const value = before.value.plus(added.value.scaled(op === "add" ? 1n : -1n));
  return { value, exact: before.exact && added.exact && noOverflow };
}

/** The sum of `step` over the iterations before the present one: C(k, n) sums to C(k, n + 1). */
function sumOverIterations(
  evolutions: Evolutions,
  step: Polynomial,
  loop: Loop,
): Polynomial | undefined {
  const { unknowns } = evolutions;
  let rest = step;
  let total = ZERO;
  for (const number of new Set(unknownsOf(step))) {
    if (!evolutions.variesIn(number, loop)) continue;
    const unknown = unknowns.at(number);
    if (unknown.kind !== "iteration" || unknown.loop !== loop) return undefined;
    const { quotient, remainder } = divide(rest, number);
    if (!evolutions.isInvariant(quotient, loop) || unknown.order >= MAX_DEGREE) return undefined;
    total = total.plus(quotient.times(unknowns.iteration(loop, unknown.order + 1)));
    rest = remainder;
  }
  return total.plus(rest.times(unknowns.iteration(loop)));
}
