/** The pairs of iterations in which two accesses touch a byte in common, as a set to ask questions of. */
import { minus } from "../evolution/algebra.ts";
import type { Polynomial } from "../polynomial.ts";
import type { Effort } from "./omega.ts";
import type { Cases, Conjunction } from "./system.ts";

/** Inclusive, and infinite on a side where no bound was found. */
export interface Interval {
  readonly least: number;
  readonly most: number;
}

/** Bounds are exact up to here. */
const HORIZON = 1024;

export class Overlap {
  constructor(
    private readonly system: Conjunction,
    private readonly splits: readonly Cases[],
    private readonly effort: Effort,
  ) {}

  /** False only if the set is empty. */
  isPossible(): boolean {
    return this.system.mayHold(this.splits, this.effort);
  }

  /** The pairs for which these are zero or more as well. */
  where(...naturals: Polynomial[]): Overlap {
    return new Overlap(this.system.and(naturals), this.splits, this.effort);
  }

  /** The values that a polynomial, such as a distance, takes over the set, unless that is empty. */
  intervalOf(value: Polynomial): Interval | undefined {
    if (!this.isPossible()) return undefined;
    return { least: 0 - this.greatest(value.scaled(-1n)), most: this.greatest(value) };
  }

  /** Most answers are near zero, so the search spreads out from there. */
  private greatest(value: Polynomial): number {
    const reaches = (bound: number): boolean =>
      this.where(minus(value, BigInt(bound))).isPossible();
    let [reached, missed] = [0, 1];
    if (reaches(missed)) {
      if (reaches(HORIZON + 1)) return Infinity;
      do [reached, missed] = [missed, Math.min(2 * missed, HORIZON + 1)];
      while (missed <= HORIZON && reaches(missed));
    } else {
      while (reached >= -HORIZON && !reaches(reached))
        [reached, missed] = [2 * reached - 1, reached];
    }
    while (missed - reached > 1) {
      const middle = Math.floor((reached + missed) / 2);
      if (reaches(middle)) reached = middle;
      else missed = middle;
    }
    return reached;
  }
}
