/**
 * Plans the run-time check that settles what alias analysis leaves open. The accesses of some loops
 * are sorted into arrays by the pointer that they start from. Two arrays are compared if an access of
 * one may conflict with an access of the other; within an array, the dependence test decides.
 */
import type { Instr } from "../../ir/ir.ts";
import { append, at, sum } from "../../ir/support.ts";
import type { Site } from "../definitions.ts";
import { unknownsOf } from "../evolution/algebra.ts";
import type { Unknowns } from "../evolution/unknowns.ts";
import type { Loop } from "../loops.ts";
import type { Conflict, Conflicts } from "./conflicts.ts";
import { type Extent, hull, NestExtents } from "./extents.ts";
import { sitesOf } from "./sequences.ts";

export interface OverlapCheck {
  readonly unknowns: Unknowns;
  /** The depth of the loops that it comes before. */
  readonly depth: number;
  /** It passes if the two extents of each pair have no byte in common. */
  readonly pairs: readonly (readonly [Extent, Extent])[];
  /** Then no store of one array touches the bytes of an access of another. */
  readonly arrayOf: ReadonlyMap<Instr, number>;
}

interface Bounded {
  readonly site: Site;
  readonly base: string;
  readonly extent: Extent;
}

export class OverlapChecks {
  private readonly bounded = new Map<Loop, ReadonlyMap<Instr, Bounded>>();

  constructor(private readonly conflicts: Conflicts) {}

  /** Whether a check before the two loops, or the one, would rule out a conflict between them. */
  canSettle({ first, second }: Conflict, earlier: Loop, later = earlier): boolean {
    const a = this.accessesOf(earlier).get(first.instr);
    const b = this.accessesOf(later).get(second.instr);
    return a !== undefined && b !== undefined && a.base !== b.base;
  }

  /** The check for one run of some sibling loops. It leaves out the accesses that have no extent. */
  before(loops: readonly Loop[]): OverlapCheck {
    const byBase = new Map<string, Bounded[]>();
    for (const loop of loops) {
      for (const access of this.accessesOf(loop).values()) append(byBase, access.base, access);
    }
    const arrays = [...byBase.values()].map((accesses) => ({
      sites: accesses.map(({ site }) => site),
      extent: hull(accesses.map(({ extent }) => extent)),
    }));
    const pairs = arrays.flatMap((a, index) =>
      arrays
        .slice(index + 1)
        .filter((b) => !this.conflicts.between(a.sites, b.sites).next().done)
        .map((b) => [a.extent, b.extent] as const),
    );
    const arrayOf = new Map(
      arrays.flatMap(({ sites }, index) => sites.map(({ instr }) => [instr, index] as const)),
    );
    const { unknowns } = this.conflicts.evolutions;
    return { unknowns, depth: at(loops, 0).depth, pairs, arrayOf };
  }

  private accessesOf(loop: Loop): ReadonlyMap<Instr, Bounded> {
    const known = this.bounded.get(loop);
    if (known) return known;
    const extents = new NestExtents(this.conflicts.evolutions, loop);
    const accesses = new Map<Instr, Bounded>();
    for (const site of sitesOf(loop.blocks)) {
      const extent = site.instr.memory && !site.instr.memory.volatile && extents.of(site);
      if (extent) accesses.set(site.instr, { site, base: this.baseOf(site), extent });
    }
    this.bounded.set(loop, accesses);
    return accesses;
  }

  private baseOf({ instr }: Site): string {
    const { evolutions } = this.conflicts;
    return unknownsOf(evolutions.of(at(instr.args, 0)))
      .filter((unknown) => evolutions.isPointer(unknown))
      .join();
  }
}

export function settles(check: OverlapCheck | undefined, { first, second }: Conflict): boolean {
  const [a, b] = [first, second].map(({ instr }) => check?.arrayOf.get(instr));
  return a !== undefined && b !== undefined && a !== b;
}

/** Cycles for the chain from the bounds to the branch, and for a product on the way. */
const [CHAIN_CYCLES, PRODUCT_CYCLES] = [6, 12];
const [OPS_PER_PAIR, OPS_PER_CYCLE] = [4, 4];

/** About how long a check takes. */
export function checkCycles(check: OverlapCheck | undefined): number {
  if (!check) return 0;
  const extents = [...new Set(check.pairs.flat())];
  const bounds = extents.flatMap(({ lows, highs }) => [...lows, ...highs]);
  const ops =
    sum(bounds.map((bound) => unknownsOf(bound).length)) + OPS_PER_PAIR * check.pairs.length;
  const multiplies = bounds.some(({ terms }) => terms.some(({ factors }) => factors.length > 1));
  return CHAIN_CYCLES + (multiplies ? PRODUCT_CYCLES : 0) + ops / OPS_PER_CYCLE;
}
