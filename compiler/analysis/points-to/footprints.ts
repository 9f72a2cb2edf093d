/** From solved points-to sets to what each access may touch, and each call's MOD and REF sets. */
import { membersOf } from "../../ir/bits.ts";
import {
  byObject,
  type CallFootprints,
  type Footprint,
  type Offsets,
  type Span,
} from "../../ir/footprint.ts";
import type { AliasTag, Instr } from "../../ir/ir.ts";
import { append, at, must } from "../../ir/support.ts";
import type { Context, Site, Touch } from "./contexts.ts";
import { CONSTANTS, CROWD, type Graph, isMemory, type Target } from "./graph.ts";
import { marginsOf } from "./margins.ts";
import { plus } from "./offsets.ts";
import { StretchMap } from "./stretch-map.ts";
import { ARENA } from "./summaries.ts";

/** Sets of spans are masks, with a bit for each span after these. */
export const EVERYTHING = 1n;
const FREES = 2n;

export type Masks = Record<Touch["how"], bigint>;

export class Footprints {
  /** Without those of which nothing is known. */
  readonly accesses = new Map<Instr, Pick<AliasTag, "footprint" | "margins">>();
  readonly calls = new Map<Instr, CallFootprints>();
  /** The mask of all spans of each object. */
  readonly byObject = new Map<string, bigint>();
  private readonly spans: Span[] = [];
  /** By the name of the object. */
  private readonly bits = new Map<string, StretchMap<bigint>>();
  private readonly byMask = new Map<string, Footprint>();
  private readonly ofSite = new Map<Site, Masks>();
  private readonly withoutCallees = new Map<Site, Masks>();
  private readonly ofContext = new Map<Context, Masks>();

  constructor(
    contexts: readonly Context[],
    private readonly graph: Graph,
  ) {
    const sitesOf = new Map<Instr, Site[]>();
    for (const { sites } of contexts) for (const site of sites) append(sitesOf, site.instr, site);
    for (const [instr, sites] of sitesOf) {
      for (const site of sites) this.ofSite.set(site, this.ownMasks(site));
      if (instr.memory) this.noteAccess(instr, sites);
    }
    for (const [site, masks] of this.ofSite)
      if (site.callees.length > 0) this.withoutCallees.set(site, { ...masks });
    this.addCallees(contexts);
    for (const [instr, sites] of sitesOf) {
      if (instr.memory) continue;
      const { reads, writes } = this.union(sites);
      this.calls.set(instr, {
        reads: this.footprint(reads),
        writes: this.footprint(writes),
        frees: (writes & FREES) !== 0n,
      });
    }
  }

  touchedAt(site: Site): Readonly<Masks> {
    return must(this.withoutCallees.get(site) ?? this.ofSite.get(site), "site");
  }

  spansIn(mask: bigint): Footprint | undefined {
    return mask & EVERYTHING ? undefined : this.listed(mask, false);
  }

  /** An address that comes from no known object in any context was made out of sight. */
  private noteAccess(access: Instr, sites: readonly Site[]): void {
    const how = access.op === "load" ? "reads" : "writes";
    const { reads, writes } = this.union(sites);
    const mask = how === "reads" ? reads : writes;
    const readsConstants = ({ touches }: Site) =>
      at(touches, 0).pointer?.set.entries.has(CONSTANTS);
    if (mask === 0n && !(how === "reads" && sites.some(readsConstants))) {
      for (const site of sites) this.ofSite.set(site, { reads: 0n, writes: 0n, [how]: EVERYTHING });
      return;
    }
    const footprint = this.footprint(mask);
    if (!footprint || footprint.some(({ object }) => object === ARENA.name)) return;
    const margins = marginsOf(sites);
    this.accesses.set(access, margins ? { footprint, margins } : { footprint });
  }

  private ownMasks({ touches, readsEverything, frees }: Site): Masks {
    const masks = { reads: readsEverything ? EVERYTHING : 0n, writes: frees ? FREES : 0n };
    for (const { how, pointer, size } of touches) {
      if (!pointer) continue;
      this.graph.spend(pointer.set.entries.size);
      let mask = masks[how];
      for (const { target, offsets } of pointer.set.entries.values()) {
        if (isMemory(target))
          mask = either(mask, this.maskOf(target, plus(offsets, pointer.shift), size));
      }
      masks[how] = mask;
    }
    return masks;
  }

  private addCallees(contexts: readonly Context[]): void {
    const calls = contexts.toReversed().map((context) => {
      this.ofContext.set(context, this.union(context.sites));
      return { context, sites: context.sites.filter(({ callees }) => callees.length > 0) };
    });
    for (let changed = true; changed; ) {
      changed = false;
      for (const { context, sites } of calls) {
        for (const site of sites) {
          this.graph.spend(site.callees.length);
          for (const callee of site.callees)
            include(this.ofSite.get(site), this.ofContext.get(callee));
          if (include(this.ofContext.get(context), this.ofSite.get(site))) changed = true;
        }
      }
    }
  }

  private union(sites: readonly Site[]): Masks {
    let reads = 0n;
    let writes = 0n;
    for (const site of sites) {
      const own = this.ofSite.get(site);
      reads = either(reads, own?.reads ?? 0n);
      writes = either(writes, own?.writes ?? 0n);
    }
    return { reads, writes };
  }

  private maskOf(target: Target, offsets: Offsets, size: number): bigint {
    const { name } = target;
    let known = this.bits.get(name);
    if (!known) {
      known = new StretchMap();
      this.bits.set(name, known);
    }
    let mask = known.get(offsets, size);
    if (mask !== undefined) return mask;
    if (target === CROWD) {
      mask = 0n;
      for (const member of this.graph.crowd.entries.keys()) {
        this.graph.spend(1);
        if (isMemory(member)) mask |= this.maskOf(member, offsets, size);
      }
    } else {
      mask = FREES << BigInt(this.spans.push(spanOf(name, offsets, size)));
      this.byObject.set(name, either(mask, this.byObject.get(name) ?? 0n));
    }
    known.add(offsets, size, mask);
    return mask;
  }

  private footprint(mask: bigint): Footprint | undefined {
    return mask & EVERYTHING ? undefined : this.listed(mask, true);
  }

  private listed(mask: bigint, costsSteps: boolean): Footprint {
    const bits = mask >> 2n;
    const key = bits.toString(32);
    const known = this.byMask.get(key);
    if (known) return known;
    const members = membersOf(bits);
    const spans = members.map((index) => at(this.spans, index)).sort(byObject);
    this.byMask.set(key, spans);
    if (costsSteps) this.graph.spend(spans.length + (((members[0] ?? 0) + 1) >> 6));
    return spans;
  }
}

function spanOf(
  object: string,
  { low, high, stride, phase, windows }: Offsets,
  size: number,
): Span {
  return windows
    ? { object, low, high, stride, phase, windows, size }
    : { object, low, high, stride, phase, size };
}

/** Masks are thousands of bits long, and `|` copies one even to add nothing. */
function either(a: bigint, b: bigint): bigint {
  if (a === 0n) return b;
  return b === 0n ? a : a | b;
}

/** Returns whether `into` grew. */
function include(into: Masks | undefined, other: Masks | undefined): boolean {
  if (!into || !other) return false;
  const { reads, writes } = into;
  into.reads = either(reads, other.reads);
  into.writes = either(writes, other.writes);
  return into.reads !== reads || into.writes !== writes;
}
