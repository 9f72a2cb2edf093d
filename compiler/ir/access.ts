/** What a load or store carries besides its operands. */
import type { Distances } from "./distances.ts";
import type { Footprint, Margins } from "./footprint.ts";

/** The objects that an access may touch. See `mayAlias` in `memory.ts`. */
export interface AliasTag {
  readonly objects: readonly string[];
  /**
   * `private`: only accesses that name these objects touch them. `escaped`: pointers of unknown
   * origin may too. `unknown`: this access may also touch any escaped object.
   */
  readonly reach: "private" | "escaped" | "unknown";
  /** The bytes that whole-program analysis allows it, a second and independent bound. */
  readonly footprint?: Footprint;
  /** Only for loop promotion, so the `alias` pass drops them. */
  readonly margins?: Margins;
}

/** Shared between copies of an instruction, so it is replaced and never changed. */
export interface MemoryAccess {
  readonly size: 1 | 2 | 4 | 8;
  /** A narrow integer load extends its sign. The machine's loads never do. */
  readonly signed?: boolean;
  readonly volatile?: boolean;
  /** The place is a union member, so a loaded pointer may not be one. */
  readonly fromUnion?: boolean;
  /** The address may be no pointer at all where the load is not reached, so it stays put. */
  readonly mayBeWild?: boolean;
  /** A safe load that has lost its guard. Its other annotations hold only where that was true. */
  readonly promoted?: boolean;
  /** The address is always mapped, so a load may run anywhere without speculation. */
  readonly safe?: boolean;
  /** Accesses through different `base` pointers of one `scope` are independent. */
  readonly restrict?: { readonly scope: number; readonly base: number };
  /**
   * A run-time check, or if `check` is negative a proof, has found the different arrays of one `check` apart, for one run of the loops at
   * `depth`. The `distances` pass turns this into distances, so the back end never sees it.
   */
  readonly checked?: { readonly check: number; readonly array: number; readonly depth: number };
  /** Absent, the access may touch anything. */
  readonly tag?: AliasTag;
  /** At which iteration distances the other accesses of its loop may touch the same bytes. */
  readonly distances?: Distances;
  /** Set on the register allocator's spills and fills, which carry poison through this slot. */
  readonly spillSlot?: number;
}
