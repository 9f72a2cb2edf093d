/**
 * The lowest and highest address that an access reaches in one run of a nest, as formulas that can be
 * worked out before the nest starts. An address that is affine in each loop has its extremes at the
 * corners of the iteration space. The bounds say nothing in a run that never makes the access.
 */
import { isReg } from "../../ir/instr.ts";
import type { Operand } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import type { Site } from "../definitions.ts";
import { divide, type Form, minus, unknownsOf } from "../evolution/algebra.ts";
import { Evolutions } from "../evolution/evolution.ts";
import type { Limit } from "../evolution/trips.ts";
import type { Unknowns } from "../evolution/unknowns.ts";
import type { Loop } from "../loops.ts";
import { Polynomial } from "../polynomial.ts";
import { countedLoop } from "./counted.ts";

/** The bytes from the least of `lows` up to, and without, the greatest of `highs`. */
export interface Extent {
  readonly lows: readonly Polynomial[];
  readonly highs: readonly Polynomial[];
  /** The iteration numbers left in them stand for the last ones, (distance - 1) / step. */
  readonly lasts: ReadonlyMap<number, Limit>;
}

/** Each row length of unknown sign doubles them. */
const MAX_CORNERS = 8;

export class NestExtents {
  private readonly evolutions: Evolutions;

  /** The formulas are in the unknowns of `outer`. */
  constructor(
    outer: Evolutions,
    private readonly nest: Loop,
  ) {
    this.evolutions = new NestEvolutions(outer, nest);
  }

  of({ instr, block }: Site): Extent | undefined {
    const { evolutions, nest } = this;
    const address = evolutions.of(at(instr.args, 0));
    const lasts = new Map<number, Limit>();
    let lows: Polynomial[] | undefined = [address];
    let highs: Polynomial[] | undefined = [
      minus(address, -BigInt(must(instr.memory, "access").size)),
    ];
    let loop = evolutions.loops.loopOf(block);
    for (; loop && loop !== nest.parent; loop = loop.parent) {
      lows = this.corners(lows, loop, -1n, lasts);
      highs = this.corners(highs, loop, 1n, lasts);
      if (!lows || !highs) return undefined;
    }
    const isKnown = (unknown: number) => lasts.has(unknown) || !evolutions.variesIn(unknown, nest);
    return [...lows, ...highs].flatMap(unknownsOf).every(isKnown)
      ? { lows, highs, lasts }
      : undefined;
  }

  /** The values at whichever ends of the loop may take them furthest in a direction. */
  private corners(
    values: readonly Polynomial[],
    loop: Loop,
    direction: bigint,
    lasts: Map<number, Limit>,
  ): Polynomial[] | undefined {
    const iteration = at(unknownsOf(this.evolutions.unknowns.iteration(loop)), 0);
    const corners: Polynomial[] = [];
    for (const value of values) {
      const { quotient: step, remainder: first } = divide(value, iteration);
      const last = step.isZero ? step : this.lastIteration(loop, iteration, lasts);
      if (!last || unknownsOf(step).includes(iteration)) return undefined;
      const { min, max } = this.evolutions.rangeOf(step.scaled(direction));
      if (min < 0n || max === 0n) corners.push(first);
      if (max > 0n) corners.push(first.plus(step.times(last)));
    }
    return corners.length <= MAX_CORNERS ? corners : undefined;
  }

  private lastIteration(
    loop: Loop,
    iteration: number,
    lasts: Map<number, Limit>,
  ): Polynomial | undefined {
    const counted = countedLoop(this.evolutions, loop);
    if (typeof counted === "string") return undefined;
    const { distance, step } = counted.limit;
    if (distance.terms.every(({ coefficient }) => coefficient % step === 0n)) {
      const rest = distance.constant - 1n;
      return distance.terms.reduce(
        (total, { coefficient, factors }) =>
          total.plus(
            factors.reduce((p, f) => p.times(Polynomial.of(f)), Polynomial.of(coefficient / step)),
          ),
        Polynomial.of((rest - (((rest % step) + step) % step)) / step),
      );
    }
    if (!this.evolutions.isInvariant(distance, this.nest)) return undefined;
    lasts.set(iteration, counted.limit);
    return Polynomial.of(iteration);
  }
}

/** One extent that covers them all. Of bounds that are a constant apart, it keeps the outermost. */
export function hull(extents: readonly Extent[]): Extent {
  const outermost = (bounds: Polynomial[], direction: bigint): Polynomial[] => {
    bounds.sort((a, b) => Number((a.constant - b.constant) * direction));
    return [...new Map(bounds.map((bound) => [bound.shape, bound])).values()];
  };
  return {
    lows: outermost(
      extents.flatMap(({ lows }) => lows),
      -1n,
    ),
    highs: outermost(
      extents.flatMap(({ highs }) => highs),
      1n,
    ),
    lasts: new Map(extents.flatMap(({ lasts }) => [...lasts])),
  };
}

/** Evolutions in which the counters of other loops are plain registers, which code can read. */
class NestEvolutions extends Evolutions {
  override readonly unknowns: Unknowns;

  constructor(
    outer: Evolutions,
    private readonly nest: Loop,
  ) {
    super(outer.fn, outer.analyses, outer.defs);
    this.unknowns = outer.unknowns;
  }

  override form(operand: Operand): Form {
    const block = this.defs.of(operand)?.op === "phi" && this.defs.blockOf(operand);
    if (!isReg(operand) || !block || this.loops.contains(this.nest, block))
      return super.form(operand);
    return { value: this.unknowns.of({ kind: "signed", reg: operand }), exact: true };
  }
}
