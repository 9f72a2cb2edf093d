/**
 * The dependence test: in which iterations two accesses of one activation touch the same bytes. It is
 * exact for addresses and bounds that are affine, and errs towards a dependence for the others. It
 * tells nothing about accesses through different pointers, which is alias analysis's question.
 *
 * Sums may wrap around, and the test allows for that. It does take for granted that a row's length
 * times its number fits in 64 bits, as it must for a subscript that stays inside its array.
 */
import { successors } from "../../ir/cfg.ts";
import type { Block, Fn, Operand } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import type { Analyses } from "../analyses.ts";
import type { Site } from "../definitions.ts";
import { minus, substitute, unknownsOf } from "../evolution/algebra.ts";
import { Evolutions } from "../evolution/evolution.ts";
import { NEAR } from "../evolution/tests.ts";
import type { Loop } from "../loops.ts";
import { Polynomial } from "../polynomial.ts";
import { within } from "../ranges.ts";
import { Domains } from "./domains.ts";
import type { Effort } from "./omega.ts";
import { type Interval, Overlap } from "./overlap.ts";
import { Conjunction, delinearise, isZero, type System } from "./system.ts";

/** Two accesses, with the unknowns that may differ between them kept apart. */
export interface Pair {
  readonly overlap: Overlap;
  /**
   * The second's iteration number less the first's: in one loop, or in two that might be fused.
   * Each loop is around its access.
   */
  distance(first: Loop, second?: Loop): Polynomial;
}

/** For each common loop, from the outermost in, distances that are all of one sign. */
export type DistanceVector = readonly Interval[];

/** Which access a variable belongs to. */
const [BOTH, FIRST, SECOND, SIDES] = [0, 1, 2, 3];

export class Dependences {
  readonly evolutions: Evolutions;
  private readonly domains: Domains;
  readonly reducible: boolean;

  /** `trustsRows` is for passes that run before any has reassociated an address. */
  constructor(
    fn: Fn,
    analyses: Analyses,
    private readonly trustsRows = false,
  ) {
    this.evolutions = new Evolutions(fn, analyses);
    this.domains = new Domains(this.evolutions);
    this.reducible = isReducible(analyses);
  }

  /** The loops around a block, the outermost first. */
  nestOf(block: Block): Loop[] {
    const nest: Loop[] = [];
    for (let loop = this.evolutions.loops.loopOf(block); loop; loop = loop.parent)
      nest.unshift(loop);
    return nest;
  }

  /**
   * The two accesses in one iteration of `shared` and of the loops around it or, with no such loop,
   * in any iterations. Nothing, if their addresses cannot be compared.
   */
  pair(first: Site, second: Site, shared: Loop | undefined, effort: Effort): Pair | undefined {
    if (!this.reducible) return undefined;
    const { evolutions, domains } = this;
    const free = this.nestOf(first.block)
      .slice(shared?.depth ?? 0)
      .concat(this.nestOf(second.block).slice(shared?.depth ?? 0));
    const variables = new Map<number, Polynomial>();
    const variableOf = (side: number, unknown: number): Polynomial => {
      let variable = variables.get(unknown * SIDES + side);
      if (!variable) {
        const differs = free.some((loop) => evolutions.variesIn(unknown, loop));
        variable = Polynomial.of(unknown * SIDES + (differs ? side : BOTH));
        variables.set(unknown * SIDES + side, variable);
      }
      return variable;
    };
    const onSide = (side: number, value: Polynomial): Polynomial =>
      substitute(value, (unknown) => variableOf(side, unknown));
    const addressOf = ({ instr }: Site): Polynomial => evolutions.of(at(instr.args, 0));
    const sizeOf = ({ instr }: Site): bigint => BigInt(must(instr.memory, "access").size);
    const iteration = (side: number, loop: Loop) =>
      onSide(side, evolutions.unknowns.iteration(loop));

    const gap = minus(onSide(SECOND, addressOf(second)), onSide(FIRST, addressOf(first)));
    const { splits, column } = delinearise(gap, (variable) => this.isLength(variable));
    const terms = column.terms.map(({ coefficient, factors }) => ({
      coefficient,
      factors: factors.map(unknownOf),
    }));
    if (!within(evolutions.rangeOf({ constant: column.constant, terms }), NEAR)) return undefined;

    const subjects = [
      ...unknownsOf(gap).map((variable) => Polynomial.of(unknownOf(variable))),
      ...free.map((loop) => evolutions.unknowns.iteration(loop)),
    ];
    const domainOf = ({ block, instr }: Site): System =>
      domains.focus(subjects, domains.of(block).concat(this.rowBounds(at(instr.args, 0))));
    const system = [minus(Polynomial.of(sizeOf(first) - 1n), gap), minus(gap, 1n - sizeOf(second))];
    const domain = domainOf(first);
    for (const value of domain) system.push(onSide(FIRST, value));
    const isAlike = first.block === second.block && !this.trustsRows;
    for (const value of isAlike ? domain : domainOf(second)) system.push(onSide(SECOND, value));
    return {
      overlap: new Overlap(Conjunction.EMPTY.and(system), splits, effort),
      distance: (a, b = a) => minus(iteration(SECOND, b), iteration(FIRST, a)),
    };
  }

  /**
   * One vector for each combination of directions in which the accesses may overlap: none if they
   * are independent, and nothing if their addresses cannot be compared.
   */
  vectors(first: Site, second: Site, effort: Effort): DistanceVector[] | undefined {
    const around = this.nestOf(second.block);
    const common = this.nestOf(first.block).filter((loop) => around.includes(loop));
    const vectors: DistanceVector[] = [];
    // Each loop in turn is the outermost whose iterations differ, and at last none is.
    for (let level = 0; level <= common.length; level++) {
      const pair = this.pair(first, second, common[level - 1], effort);
      if (!pair) return undefined;
      const distances = common.map((loop) => pair.distance(loop));
      let parts = [pair.overlap].filter((part) => part.isPossible());
      distances.slice(level).forEach((distance, index) => {
        const directions = [[minus(distance, 1n)], [minus(distance.scaled(-1n), 1n)]];
        if (index > 0) directions.push([...isZero(distance)]);
        if (effort.exhausted) return;
        parts = parts
          .flatMap((part) => directions.map((direction) => part.where(...direction)))
          .filter((part) => part.isPossible());
      });
      for (const part of parts) vectors.push(distances.flatMap((d) => part.intervalOf(d) ?? []));
    }
    return effort.exhausted ? undefined : vectors;
  }

  /** What the source promises of the subscripts that lead to an address, if it is accessed. */
  private rowBounds(address: Operand): Polynomial[] {
    const sum = this.trustsRows ? this.evolutions.defs.of(address) : undefined;
    if (sum?.op !== "add" || sum.type !== "ptr") return [];
    const outer = this.rowBounds(at(sum.args, 0));
    const [range, index] = [sum.indexRange, this.evolutions.signed(at(sum.args, 1))];
    if (!range?.isRow) return outer;
    return [
      ...outer,
      minus(index, BigInt(range.min)),
      minus(Polynomial.of(BigInt(range.max)), index),
    ];
  }

  private isLength(variable: number): boolean {
    const { kind } = this.evolutions.unknowns.at(unknownOf(variable));
    return variable % SIDES === BOTH && kind !== "iteration";
  }
}

function unknownOf(variable: number): number {
  return Math.floor(variable / SIDES);
}

/** In a cycle that is no loop, a register takes many values within what counts as one iteration. */
export function isReducible(analyses: Analyses): boolean {
  const dominators = analyses.dominators();
  return dominators.order.every((block) =>
    successors(block).every(
      (to) => dominators.place(to) > dominators.place(block) || dominators.dominates(to, block),
    ),
  );
}
