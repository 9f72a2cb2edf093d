/** Iteration domains: what the branches and the loops on the way to a block say about the unknowns. */
import type { Block } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { minus } from "../evolution/algebra.ts";
import type { Evolutions } from "../evolution/evolution.ts";
import { comparisonOnEdge, type Test, testOf } from "../evolution/tests.ts";
import { type Limit, limitsOf } from "../evolution/trips.ts";
import type { Loop } from "../loops.ts";
import { Polynomial } from "../polynomial.ts";
import { Effort } from "./omega.ts";
import { isZero, mayHold, relevantTo, type System, unknownsAmong } from "./system.ts";

/** Only the nearest are kept. */
const MAX_CONDITIONS = 24;
const PROOF_EFFORT = 2000;
/** A wider range says nothing of use, and slows the solver. */
const TELLING = 2n ** 24n;

export class Domains {
  private readonly known = new Map<Block, System>();

  constructor(private readonly evolutions: Evolutions) {}

  /** What holds whenever the block runs. */
  of(block: Block): System {
    const dominators = this.evolutions.analyses.dominators();
    const pending: Block[] = [];
    let above: Block | undefined = block;
    for (; above && !this.known.has(above); above = dominators.parent(above)) pending.push(above);
    let system = (above && this.known.get(above)) ?? [];
    for (const next of pending.reverse()) {
      system = this.extend(system, next).slice(-MAX_CONDITIONS);
      this.known.set(next, system);
    }
    return system;
  }

  /** Whether the polynomial is sure to be zero or more whenever the block runs. */
  holdsAt(block: Block, natural: Polynomial): boolean {
    return this.implies(this.of(block), natural);
  }

  /** The part of `system` that bears on `subjects`, with the ranges of its unknowns. */
  focus(subjects: readonly Polynomial[], system: System): System {
    const relevant = relevantTo(subjects, system);
    const focused = relevant.slice();
    for (const unknown of unknownsAmong(relevant, unknownsAmong(subjects))) {
      const { min, max } = this.evolutions.rangeOfUnknown(unknown);
      const value = Polynomial.of(unknown);
      if (min > -TELLING) focused.push(minus(value, min));
      if (max < TELLING) focused.push(minus(Polynomial.of(max), value));
    }
    return focused;
  }

  private extend(above: System, block: Block): System {
    const { loops, analyses } = this.evolutions;
    const loop = loops.isHeader(block) ? loops.loopOf(block) : undefined;
    const entries = at(analyses.predecessors(), block.id).filter((b) => !loop?.latches.includes(b));
    const [only, other] = entries;
    const comparison = only && !other && comparisonOnEdge(this.evolutions, only, block);
    const test = comparison ? testOf(this.evolutions, comparison) : undefined;
    const entered = test ? [...above, ...this.inequalities(test, above)] : above;
    if (!loop) return entered;
    const limits = limitsOf(this.evolutions, loop);
    return [...entered, ...limits.flatMap((limit) => this.bound(loop, limit, entered))];
  }

  private inequalities({ value, is }: Test, given: System): System {
    if (is !== "nonzero") return is === "zero" ? isZero(value) : [value];
    const side = isZero(value).find((signed) => this.implies(given, signed));
    return side ? [minus(side, 1n)] : [];
  }

  /**
   * The iteration before this one passed the test. The first has none before it, so the same must
   * follow from the way in, as it does when a rotated loop has a guard.
   */
  private bound(loop: Loop, { distance, step, until }: Limit, entered: System): System {
    const coefficients = [distance.constant, ...distance.terms.map((term) => term.coefficient)];
    if (until === "equal" && coefficients.some((entry) => entry % step !== 0n)) return [];
    const room = minus(distance, 1n - step);
    if (!this.implies(entered, room)) return [];
    return [minus(room, this.evolutions.unknowns.iteration(loop).scaled(step))];
  }

  private implies(given: System, natural: Polynomial): boolean {
    const denial = minus(Polynomial.of(-1n), natural);
    return !mayHold([denial, ...this.focus([natural], given)], [], new Effort(PROOF_EFFORT));
  }
}
