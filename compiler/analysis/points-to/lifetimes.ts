/**
 * What a call exposes to the code that might run beside it (Harrison and Ammarguellat, "PARCEL and
 * MIPRAC"): only its effects on objects that are older than it. It finds an older object through its
 * arguments or a global, and then through the pointers in what it reads. Whatever else it touches, it
 * made. Other code can find that only through what the call returns or stores, and so comes after it.
 * This approximates their analysis of movements between procedures.
 */
import type { Exposure } from "../../ir/footprint.ts";
import { HOST_FORK } from "../../ir/fork.ts";
import { isLibraryAllocator } from "../../ir/function.ts";
import { directCallee } from "../../ir/instr.ts";
import type { Instr } from "../../ir/ir.ts";
import { append, must } from "../../ir/support.ts";
import { isSeenOutside } from "../effects.ts";
import { type Context, librarySummary, type Site } from "./contexts.ts";
import { EVERYTHING, type Footprints, type Masks } from "./footprints.ts";
import { CROWD, type PointsTo } from "./graph.ts";
import { isMadeByCode } from "./objects.ts";
import type { Solver } from "./solver.ts";

interface Acts extends Masks {
  isOrdered: boolean;
  allocates: boolean;
}

export class Lifetimes {
  readonly calls = new Map<Instr, Exposure>();
  private readonly acts = new Map<Site | Context, Acts>();
  /** By object: its own spans, and those of the objects that it may point to. */
  private readonly objects = new Map<string, { spans: bigint; holds: bigint }>();
  private readonly pointees = new Map<PointsTo, bigint>();
  private lasting = EVERYTHING;

  /** Without `filters`, a call exposes all that it touches, the allocator's own state included. */
  constructor(
    private readonly solver: Solver,
    private readonly footprints: Footprints,
    private readonly filters: boolean,
  ) {
    this.noteObjects();
    this.gatherActs();
    const sitesOf = new Map<Instr, Site[]>();
    for (const { sites, body } of solver.contexts) {
      if (body.fn.attributes.includes("library")) continue;
      for (const site of sites) if (!site.instr.memory) append(sitesOf, site.instr, site);
    }
    for (const [call, sites] of sitesOf) {
      const all = noActs();
      for (const site of sites) include(all, this.exposedBy(site));
      const [reads, writes] = [footprints.spansIn(all.reads), footprints.spansIn(all.writes)];
      this.calls.set(call, { ...all, reads, writes });
    }
  }

  private exposedBy(site: Site): Acts {
    const acts = this.actsOf(site);
    if (!this.filters || acts.isOrdered || acts.reads & EVERYTHING) return acts;
    let older = this.lasting;
    for (const arg of site.args ?? []) older |= arg ? this.pointedToBy(arg.set) : 0n;
    for (let known = 0n; known !== older; ) {
      const read = older & ~known & acts.reads;
      known = older;
      for (const { spans, holds } of this.objects.values()) if (spans & read) older |= holds;
    }
    return { ...acts, reads: acts.reads & older, writes: acts.writes & older };
  }

  private noteObjects(): void {
    for (const [name, spans] of this.footprints.byObject) {
      this.objects.set(name, { spans, holds: 0n });
      if (!isMadeByCode(name)) this.lasting |= spans;
    }
    for (const [{ name }, set] of this.solver.memory.stores()) {
      const object = this.objects.get(name);
      if (object) object.holds |= this.pointedToBy(set);
    }
  }

  private pointedToBy(set: PointsTo): bigint {
    let mask = this.pointees.get(set);
    if (mask !== undefined) return mask;
    mask = 0n;
    const sets = new Set([set]);
    for (const { entries } of sets) {
      for (const target of entries.keys()) {
        mask |= this.objects.get(target.name)?.spans ?? 0n;
        if (target === CROWD) sets.add(this.solver.graph.crowd);
        for (const end of target.between ?? []) sets.add(end.set);
      }
    }
    this.pointees.set(set, mask);
    return mask;
  }

  private gatherActs(): void {
    const contexts = this.solver.contexts.toReversed();
    for (const context of contexts) {
      const isOrdered = context.body.instrs.some(isSeenOutside);
      this.acts.set(context, { ...noActs(), isOrdered });
      for (const site of context.sites) {
        const own = this.footprints.touchedAt(site);
        this.acts.set(site, {
          reads: own.reads,
          writes: own.writes,
          isOrdered: callsHost(site),
          allocates: false,
        });
      }
    }
    for (let changed = true; changed; ) {
      changed = false;
      for (const context of contexts) {
        for (const site of context.sites) {
          for (const callee of site.callees) include(this.actsOf(site), this.throughCallOf(callee));
          if (include(this.actsOf(context), this.actsOf(site))) changed = true;
        }
      }
    }
  }

  /** A summary has said what its function does to the program's objects. */
  private throughCallOf(callee: Context): Acts {
    const { fn } = callee.body;
    if (!librarySummary(fn)) return this.actsOf(callee);
    if (!isLibraryAllocator(fn)) return noActs();
    return {
      ...(this.filters ? noActs() : this.actsOf(callee)),
      isOrdered: false,
      allocates: true,
    };
  }

  private actsOf(place: Site | Context): Acts {
    return must(this.acts.get(place), "acts");
  }
}

function callsHost({ instr, entersHost }: Site): boolean {
  return entersHost === true && directCallee(instr) !== HOST_FORK;
}

function noActs(): Acts {
  return { reads: 0n, writes: 0n, isOrdered: false, allocates: false };
}

/** Returns whether `into` grew. */
function include(into: Acts, other: Acts): boolean {
  const { reads, writes, isOrdered, allocates } = into;
  into.reads |= other.reads;
  into.writes |= other.writes;
  into.isOrdered ||= other.isOrdered;
  into.allocates ||= other.allocates;
  const flagsGrew = into.isOrdered !== isOrdered || into.allocates !== allocates;
  return flagsGrew || into.reads !== reads || into.writes !== writes;
}
