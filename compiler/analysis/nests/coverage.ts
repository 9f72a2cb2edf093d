/** What a store is sure to write, so that a later load of the same iteration can read nothing older. */
import { at, must } from "../../ir/support.ts";
import type { Site } from "../definitions.ts";
import { Domains } from "../dependence/domains.ts";
import { divide, minus, unknownsOf, ZERO } from "../evolution/algebra.ts";
import type { Evolutions } from "../evolution/evolution.ts";
import type { Limit } from "../evolution/trips.ts";
import type { Loop } from "../loops.ts";
import { Polynomial } from "../polynomial.ts";
import { countedLoop } from "./counted.ts";

/** The addresses that a store runs through in some loops around it, missing none. */
interface Sweep {
  readonly start: Polynomial;
  /** From the outermost loop in. */
  readonly sides: readonly { readonly stride: Polynomial; readonly limit: Limit }[];
}

export class Coverage {
  private readonly domains: Domains;

  constructor(private readonly evolutions: Evolutions) {
    this.domains = new Domains(evolutions);
  }

  /** Whether the store has written all that the load reads, in this iteration of their common loops. */
  covers(store: Site, load: Site): boolean {
    const { loops } = this.evolutions;
    const own = this.loopsAround(store, (loop) => !loops.contains(loop, load.block));
    const sweep = this.precedes(store, own, load) && this.sweepOf(store, own);
    if (!sweep) return false;
    let gap = minus(this.evolutions.of(at(load.instr.args, 0)), sweep.start);
    const holds = (natural: Polynomial) => this.domains.holdsAt(load.block, natural);
    const isFound = (stride: Polynomial, { distance, step }: Limit): boolean => {
      const iteration = roughQuotient(gap, stride);
      gap = minus(gap, iteration.times(stride));
      return holds(iteration) && holds(minus(minus(distance, iteration.scaled(step)), 1n));
    };
    const longestFirst = sweep.sides.toSorted((a, b) => sizeOrder(b.stride, a.stride));
    if (!longestFirst.every(({ stride, limit }) => isFound(stride, limit))) return false;
    const room = must(store.instr.memory, "access").size - must(load.instr.memory, "access").size;
    return gap.isConstant && gap.constant >= 0n && gap.constant <= room;
  }

  /** Whether it writes the same bytes in every iteration of `loop`, all the while `region` runs. */
  rewrites(store: Site, loop: Loop, region: Loop): boolean {
    const own = this.loopsAround(store, (inner) => inner !== loop);
    const sweep = this.sweepOf(store, own);
    const entry = own[0]?.header ?? store.block;
    if (!sweep || !loop.latches.every((latch) => this.dominators.dominates(entry, latch))) {
      return false;
    }
    const values = sweep.sides.flatMap(({ stride, limit }) => [stride, limit.distance]);
    return [sweep.start, ...values].every((value) => this.evolutions.isInvariant(value, region));
  }

  private get dominators() {
    return this.evolutions.analyses.dominators();
  }

  private precedes({ instr, block }: Site, own: readonly Loop[], later: Site): boolean {
    if (block !== later.block)
      return this.dominators.dominates(own[0]?.header ?? block, later.block);
    return block.instrs.indexOf(instr) < block.instrs.indexOf(later.instr);
  }

  /** The outermost first. */
  private loopsAround({ block }: Site, goesOn: (loop: Loop) => boolean): Loop[] {
    const around: Loop[] = [];
    for (let loop = this.evolutions.loops.loopOf(block); loop && goesOn(loop); loop = loop.parent)
      around.unshift(loop);
    return around;
  }

  private sweepOf({ instr, block }: Site, own: readonly Loop[]): Sweep | undefined {
    const { evolutions } = this;
    let start = evolutions.of(at(instr.args, 0));
    const sides: Sweep["sides"][number][] = [];
    for (const [depth, loop] of own.entries()) {
      const counted = countedLoop(evolutions, loop);
      const entry = own[depth + 1]?.header ?? block;
      if (typeof counted === "string" || !this.dominators.dominates(entry, counted.latch)) {
        return undefined;
      }
      const iteration = at(unknownsOf(evolutions.unknowns.iteration(loop)), 0);
      const { quotient, remainder } = divide(start, iteration);
      sides.push({ stride: quotient, limit: counted.limit });
      start = remainder;
    }
    const [outermost] = own;
    const values = [start, ...sides.flatMap(({ stride, limit }) => [stride, limit.distance])];
    const isBox = !outermost || values.every((value) => evolutions.isInvariant(value, outermost));
    return isBox ? { start, sides } : undefined;
  }
}

/** The part of `value` that is a multiple of `stride`, over it. It is a guess, which the caller checks. */
function roughQuotient(value: Polynomial, stride: Polynomial): Polynomial {
  const [term] = stride.terms;
  const unit = term?.coefficient ?? stride.constant;
  if (unit === 0n) return ZERO;
  const part = (term?.factors ?? []).reduce((rest, factor) => divide(rest, factor).quotient, value);
  return part.terms
    .filter(({ coefficient }) => coefficient % unit === 0n)
    .map(({ coefficient, factors }) =>
      factors.reduce(
        (all, one) => all.times(Polynomial.of(one)),
        Polynomial.of(coefficient / unit),
      ),
    )
    .reduce((total, each) => total.plus(each), Polynomial.of(part.constant / unit));
}

function sizeOrder(a: Polynomial, b: Polynomial): number {
  const degree = ({ terms }: Polynomial): number => terms[0]?.factors.length ?? 0;
  return degree(a) - degree(b) || Math.abs(Number(a.constant)) - Math.abs(Number(b.constant));
}
