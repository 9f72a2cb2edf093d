/** The places that every path overwrites, or frees by returning, before anything may read them. */
import { type Aliases, type Place, touchesMemory } from "../../analysis/aliases.ts";
import type { Analyses } from "../../analysis/analyses.ts";
import { membersOf } from "../../ir/bits.ts";
import { successors, terminator } from "../../ir/cfg.ts";
import type { Block, Fn } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { groupAccesses, hottestAccesses, placeOfGroup } from "./cell.ts";

/** Keeps the work on a huge function linear. */
const MAX_TRACKED_PLACES = 128;

export function isInFrame({ origin }: Place): boolean {
  return !origin.unknown && origin.objects.every(({ slot }) => slot);
}

export class Overwrites {
  private readonly bits = new Map<string, bigint>();
  private readonly atEntry = new Map<Block, bigint>();
  private inFrame = 0n;

  constructor(fn: Fn, analyses: Analyses, aliases: Aliases) {
    const stores = hottestAccesses(fn).filter(({ op }) => op === "store");
    const places = groupAccesses(stores, aliases)
      .filter((group) => group.length > 1 || isInFrame(aliases.placeOf(at(group, 0))))
      .slice(0, MAX_TRACKED_PLACES)
      .map((group, i) => ({ place: placeOfGroup(group, aliases), bit: 1n << BigInt(i) }));
    if (places.length === 0) return;
    // Above the block that computes an address, its key names other bytes.
    const readdressed = new Map<Block | undefined, bigint>();
    for (const { place, bit } of places) {
      this.bits.set(place.key, bit);
      if (isInFrame(place)) this.inFrame |= bit;
      for (const reg of place.extent.registers) {
        const home = aliases.defs.blockOf(reg);
        readdressed.set(home, (readdressed.get(home) ?? 0n) | bit);
      }
    }
    const all = (1n << BigInt(places.length)) - 1n;
    // This first visit is optimistic, so reads matter only to the places that it finds overwritten.
    const survey = (block: Block) => {
      const below = this.atExit(block) & all;
      let written = 0n;
      let read = 0n;
      let open: typeof places | undefined;
      for (const instr of block.instrs) {
        if (instr.op === "store") written |= this.bitOf(aliases.placeOf(instr)) & ~read;
        else if (touchesMemory(instr)) {
          open ??= membersOf(below | this.storedIn(block, aliases)).map((i) => at(places, i));
          for (const { place, bit } of open) if (aliases.mayRead(instr, place)) read |= bit;
        }
      }
      const stale = readdressed.get(block) ?? 0n;
      this.atEntry.set(block, (written | (below & ~read)) & ~stale);
      return { block, written, read, stale };
    };
    const transfers = analyses.dominators().order.toReversed().map(survey);
    for (let changed = true; changed; ) {
      changed = false;
      for (const { block, written, read, stale } of transfers) {
        const mask = (written | (this.atExit(block) & ~read)) & ~stale;
        changed ||= mask !== this.atEntry.get(block);
        this.atEntry.set(block, mask);
      }
    }
  }

  onEntry(block: Block, place: Place): boolean {
    return ((this.atEntry.get(block) ?? 0n) & this.bitOf(place)) !== 0n;
  }

  onExit(block: Block, place: Place): boolean {
    if (terminator(block).op === "ret") return isInFrame(place);
    return (this.atExit(block) & this.bitOf(place)) !== 0n;
  }

  private atExit(block: Block): bigint {
    const next = successors(block);
    if (next.length === 0) return terminator(block).op === "ret" ? this.inFrame : 0n;
    return next.reduce((mask, to) => mask & (this.atEntry.get(to) ?? -1n), -1n);
  }

  private storedIn({ instrs }: Block, aliases: Aliases): bigint {
    let mask = 0n;
    for (const instr of instrs)
      if (instr.op === "store") mask |= this.bitOf(aliases.placeOf(instr));
    return mask;
  }

  private bitOf({ key }: Place): bigint {
    return this.bits.get(key) ?? 0n;
  }
}
