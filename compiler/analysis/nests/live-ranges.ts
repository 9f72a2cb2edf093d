/**
 * Legality by live ranges (Trifunovic, Cohen, Ladelsky and Li, "Elimination of Memory-Based
 * Dependences for Loop-Nest Optimization and Parallelization"). A new order is right if each value is
 * still written before it is read, and not overwritten in between. Transformations here run each
 * iteration without a break, so a value that lives within one iteration is safe in any order, and the
 * dependences between such values are false.
 *
 * A load that may read anything older keeps all its dependences, which protects the values that
 * enter. One that leaves is protected by keeping the last write last.
 */
import type { Instr } from "../../ir/ir.ts";
import type { Site } from "../definitions.ts";
import type { Loop } from "../loops.ts";
import type { Conflict, Conflicts } from "./conflicts.ts";
import { type CountedLoop, tripDifference } from "./counted.ts";
import { Coverage } from "./coverage.ts";
import { otherReader } from "./readers.ts";
import { sitesOf } from "./sequences.ts";

/** A load, and the store that is sure to have written its bytes earlier in the iteration. */
export interface LiveRange {
  readonly store: Site;
  readonly load: Site;
}

/** Why a conflict is false, and what a new order must keep for it to stay so. */
export interface Reuse {
  /** Each must stay within one unbroken iteration. */
  readonly ranges: readonly LiveRange[];
  /** The bytes may be read afterwards, so the last iteration must stay last. It writes them all. */
  readonly isLiveOut: boolean;
}

/** Where the iterations of `loops` are reordered, while `region` runs. The last loop ends last. */
export interface Scope {
  readonly loops: readonly Loop[];
  readonly region?: Loop;
}

export class LiveRanges {
  private readonly coverage: Coverage;
  private readonly covers = new Map<Loop, Map<Instr, Site | undefined>>();

  constructor(private readonly conflicts: Conflicts) {
    this.coverage = new Coverage(conflicts.evolutions);
  }

  /**
   * Nothing, if the order of the two matters, as it always does under the `memory` model. Of two
   * stores, the second is the one that is to write last.
   */
  reuse({ first, second }: Conflict, scope: Scope): Reuse | undefined {
    const { model, dependences } = this.conflicts;
    if (model === "memory" || !dependences.reducible) return undefined;
    if (!first.instr.memory || !second.instr.memory) return undefined;
    const load = [first, second].find(({ instr }) => instr.op === "load");
    if (!load) return this.overwrite(first, second, scope);
    const range = this.rangeOf(load, scope);
    return range && { ranges: [range], isLiveOut: false };
  }

  /** As `Conflicts.reachAhead`. A false conflict asks at most that the second loop end no earlier. */
  reachAhead(conflict: Conflict, first: CountedLoop, second: CountedLoop): number | undefined {
    const ahead = this.conflicts.reachAhead(conflict, first.loop, second.loop);
    if (ahead !== undefined && ahead <= 0) return ahead;
    const reuse = this.reuse(conflict, { loops: [first.loop, second.loop] });
    if (!reuse?.isLiveOut) return reuse ? -Infinity : ahead;
    const extra = tripDifference(first, second);
    return extra === undefined ? ahead : Math.min(0 - extra, ahead ?? Infinity);
  }

  private overwrite(first: Site, second: Site, scope: Scope): Reuse | undefined {
    const { conflicts } = this;
    const sites = sitesOf((scope.region ? [scope.region] : scope.loops).flatMap((l) => l.blocks));
    const readers = sites.filter(({ instr }) => instr.op !== "store");
    const loop = this.loopOf(second, scope);
    const region = scope.region ?? loop;
    if (!loop || !region) return undefined;
    const ranges: LiveRange[] = [];
    const known = new Set<Instr>();
    for (const conflict of conflicts.across([second], readers)) {
      const range = this.rangeOf(conflict.second, scope);
      if (!range && conflicts.arises(conflict, region.parent)) return undefined;
      if (!range) continue;
      ranges.push(range);
      known.add(range.load.instr);
    }
    const isDead = [first, second].some(({ instr }) => !otherReader(instr, known, conflicts));
    if (isDead) return { ranges, isLiveOut: false };
    return this.coverage.rewrites(second, loop, region) ? { ranges, isLiveOut: true } : undefined;
  }

  private rangeOf(load: Site, scope: Scope): LiveRange | undefined {
    const loop = load.instr.op === "load" ? this.loopOf(load, scope) : undefined;
    if (!loop) return undefined;
    const known = this.covers.get(loop) ?? new Map<Instr, Site | undefined>();
    this.covers.set(loop, known);
    if (!known.has(load.instr)) known.set(load.instr, this.nearestCover(load, loop));
    const store = known.get(load.instr);
    return store && { store, load };
  }

  private nearestCover(load: Site, loop: Loop): Site | undefined {
    const dominators = this.conflicts.analyses.dominators();
    const blocks = loop.blocks.toSorted((a, b) => dominators.place(a) - dominators.place(b));
    const stores = sitesOf(blocks).filter(({ instr }) => instr.op === "store");
    return [...this.conflicts.across(stores, [load])].findLast(({ first }) =>
      this.coverage.covers(first, load),
    )?.first;
  }

  private loopOf({ block }: Site, { loops }: Scope): Loop | undefined {
    return loops.find((loop) => this.conflicts.evolutions.loops.contains(loop, block));
  }
}
