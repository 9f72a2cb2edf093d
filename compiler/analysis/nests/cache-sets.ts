/** The places at which a loop body walks through memory, and how many of them compete for one cache set. */
import type { Instr, Program } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { append, at } from "../../ir/support.ts";
import type { Machine } from "../../target/machine.ts";
import { minus, unknownsOf } from "../evolution/algebra.ts";
import type { Evolutions } from "../evolution/evolution.ts";
import type { Loop } from "../loops.ts";
import { Polynomial } from "../polynomial.ts";

/** Accesses that move together within a line or so. */
export interface Front {
  readonly start: Polynomial;
  readonly step: Polynomial;
  /** One of them is an integer load, which alone goes through the first-level cache. */
  isCached: boolean;
}

/** Neighbours this near follow each other through the same lines. */
const NEIGHBOURHOOD = 512n;

export function frontsOf(
  accesses: readonly { readonly instr: Instr; readonly loop: Loop }[],
  evolutions: Evolutions,
): Front[] {
  const fronts: Front[] = [];
  for (const { instr, loop } of accesses) {
    const address = evolutions.affineIn(evolutions.of(at(instr.args, 0)), loop);
    if (!address || address.step.isZero) continue;
    const isCached = instr.op === "load" && !isFloat(instr.type);
    const near = fronts.find(({ start, step }) => {
      const gap = minus(start, address.start);
      const isNear = gap.constant < NEIGHBOURHOOD && gap.constant > -NEIGHBOURHOOD;
      return gap.isConstant && isNear && minus(step, address.step).isZero;
    });
    if (near) near.isCached ||= isCached;
    else fronts.push(Object.assign({ isCached }, address));
  }
  return fronts;
}

/**
 * The fronts that are known to be evicted from the first-level cache in every iteration: more of them
 * than it has ways are a whole number of ways apart. Globals that long are taken to lie end to end.
 */
export function thrashing(
  fronts: readonly Front[],
  { unknowns }: Evolutions,
  { globals }: Program,
  { l1d }: Machine,
): Front[] {
  const wayBytes = (l1d.sizeKiB * 1024) / l1d.ways;
  const isAligned = (number: number): boolean => {
    const unknown = unknowns.at(number);
    const isGlobal =
      unknown.kind === "address" && globals.find(({ name }) => name === unknown.object);
    return !!isGlobal && isGlobal.size % wayBytes === 0;
  };
  const sets = new Map<string, Front[]>();
  for (const front of fronts.filter(({ isCached }) => isCached)) {
    const { start, step } = front;
    const rest = unknownsOf(start)
      .filter(isAligned)
      .reduce((value, unknown) => minus(value, Polynomial.of(unknown)), start);
    const set = Math.round(Number(rest.constant) / l1d.lineBytes) % (wayBytes / l1d.lineBytes);
    append(sets, `${rest.shape} at ${set} by ${step.shape} + ${step.constant}`, front);
  }
  return [...sets.values()].filter((rivals) => rivals.length > l1d.ways).flat();
}
