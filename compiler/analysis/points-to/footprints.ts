/** From solved points-to sets to what each access may touch, and each call's MOD and REF sets. */
import {
  byObject,
  type CallFootprints,
  type Footprint,
  type Span,
  type Stretch,
} from "../../ir/footprint.ts";
import type { AliasTag, Instr } from "../../ir/ir.ts";
import { append, at, must } from "../../ir/support.ts";
import type { Context, Site, Touch } from "./contexts.ts";
import { CONSTANTS, CROWD, type Graph, isMemory, type Target } from "./graph.ts";
import { marginsOf } from "./margins.ts";
import { offsetsKey, plus } from "./offsets.ts";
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
  private readonly bits = new Map<string, bigint>();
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
    for (const [site, masks] of this.ofSite) this.withoutCallees.set(site, { ...masks });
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
    return must(this.withoutCallees.get(site), "site");
  }

  spansIn(mask: bigint): Footprint | undefined {
    if (mask & EVERYTHING) return undefined;
    const digits = (mask >> 2n).toString(2);
    const known = this.byMask.get(digits);
    if (known) return known;
    const spans: Span[] = [];
    for (let i = digits.indexOf("1"); i >= 0; i = digits.indexOf("1", i + 1)) {
      spans.push(at(this.spans, digits.length - 1 - i));
    }
    this.byMask.set(digits, spans.sort(byObject));
    return spans;
  }

  /** An address that comes from no known object in any context was made out of sight. */
  private noteAccess(access: Instr, sites: readonly Site[]): void {
    const how = access.op === "load" ? "reads" : "writes";
    const mask = this.union(sites)[how];
    const readsConstants = ({ touches }: Site) =>
      at(touches, 0).pointer?.set.entries.has(CONSTANTS);
    if (mask === 0n && !(how === "reads" && sites.some(readsConstants))) {
      for (const site of sites) this.ofSite.set(site, { reads: 0n, writes: 0n, [how]: EVERYTHING });
      return;
    }
    const footprint = this.footprint(mask);
    if (!footprint || footprint.some(({ object }) => object === ARENA.name)) return;
    const margins = marginsOf(sites);
    this.accesses.set(access, { footprint, ...(margins && { margins }) });
  }

  private ownMasks({ touches, readsEverything, frees }: Site): Masks {
    const masks = { reads: readsEverything ? EVERYTHING : 0n, writes: frees ? FREES : 0n };
    for (const { how, pointer, size } of touches) {
      if (!pointer) continue;
      this.graph.spend(pointer.set.entries.size);
      for (const { target, offsets } of pointer.set.entries.values()) {
        if (isMemory(target))
          masks[how] |= this.maskOf(target, { ...plus(offsets, pointer.shift), size });
      }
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
    const masks = { reads: 0n, writes: 0n };
    for (const site of sites) include(masks, this.ofSite.get(site));
    return masks;
  }

  private maskOf(target: Target, stretch: Stretch): bigint {
    const key = `${target.name} ${offsetsKey(stretch)} ${stretch.size}`;
    let mask = this.bits.get(key);
    if (mask !== undefined) return mask;
    mask =
      target === CROWD ? 0n : FREES << BigInt(this.spans.push({ object: target.name, ...stretch }));
    for (const member of target === CROWD ? this.graph.crowd.entries.keys() : []) {
      this.graph.spend(1);
      if (isMemory(member)) mask |= this.maskOf(member, stretch);
    }
    this.bits.set(key, mask);
    if (target !== CROWD)
      this.byObject.set(target.name, mask | (this.byObject.get(target.name) ?? 0n));
    return mask;
  }

  private footprint(mask: bigint): Footprint | undefined {
    const known = this.byMask.size;
    const spans = this.spansIn(mask);
    if (spans && this.byMask.size > known)
      this.graph.spend(spans.length + ((mask >> 2n).toString(2).length >> 6));
    return spans;
  }
}

/** Returns whether `into` grew. */
function include(into: Masks | undefined, other: Masks | undefined): boolean {
  if (!into || !other) return false;
  const { reads, writes } = into;
  into.reads |= other.reads;
  into.writes |= other.writes;
  return into.reads !== reads || into.writes !== writes;
}
