/** Which places have their contents in a register, on the ways into and out of each block. */
import { type Aliases, type Place, touchesMemory } from "../../analysis/aliases.ts";
import type { Analyses } from "../../analysis/analyses.ts";
import { membersOf } from "../../ir/bits.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { groupAccesses, hottestAccesses, placeOfGroup } from "./cell.ts";

/** Keeps the work on a huge function linear. */
const MAX_TRACKED_PLACES = 256;

export interface Tracked {
  readonly accesses: readonly Instr[];
  readonly place: Place;
  readonly bit: bigint;
}

export interface TrackedLoad {
  readonly load: Instr;
  readonly block: Block;
  readonly group: Tracked;
  /** Where its value may be had: earlier in the block, at its top if it is available there, or nowhere. */
  readonly source: "block" | "top" | undefined;
}

/** What a block makes available, and what it lets through. */
interface Transfer {
  readonly block: Block;
  readonly made: bigint;
  readonly kept: bigint;
}

export class Availability {
  readonly tracked = new Map<Instr, Tracked>();
  /** In reverse postorder. */
  readonly loads: TrackedLoad[] = [];
  private readonly places: Tracked[];
  /** Masks, by block id. */
  private readonly atExit: (bigint | undefined)[];

  constructor(
    fn: Fn,
    readonly analyses: Analyses,
    readonly aliases: Aliases,
  ) {
    this.places = groupAccesses(hottestAccesses(fn), aliases)
      .filter((accesses) => accesses.length > 1 && accesses.some(({ op }) => op === "load"))
      .slice(0, MAX_TRACKED_PLACES)
      .map((accesses, i) => ({
        accesses,
        place: placeOfGroup(accesses, aliases),
        bit: 1n << BigInt(i),
      }));
    for (const place of this.places) {
      for (const access of place.accesses) this.tracked.set(access, place);
    }
    this.atExit = new Array(fn.blockIds);
    if (this.places.length === 0) return;
    const transfers = analyses.dominators().order.map((block) => this.survey(block));
    for (let changed = true; changed; ) {
      changed = false;
      for (const { block, made, kept } of transfers) {
        const mask = kept === 0n ? made : made | (kept & this.entering(block));
        changed ||= mask !== this.leaving(block);
        this.atExit[block.id] = mask;
      }
    }
  }

  entering(block: Block): bigint {
    let mask: bigint | undefined;
    for (const from of at(this.analyses.predecessors(), block.id)) {
      mask = mask === undefined ? this.leaving(from) : mask & this.leaving(from);
    }
    return mask ?? 0n;
  }

  leaving(block: Block): bigint {
    return this.atExit[block.id] ?? -1n;
  }

  /**
   * The first, optimistic visit. Later ones can only find less available, so a write need be compared
   * with no place but those that reach it now.
   */
  private survey(block: Block): Transfer {
    let made = 0n;
    let kept = this.entering(block);
    let held: Tracked[] | undefined;
    for (const instr of block.instrs) {
      if (!touchesMemory(instr)) continue;
      if (instr.op !== "load") {
        held ??= this.placesIn(made | kept);
        let left = 0;
        for (const group of held) {
          if (this.aliases.mayWrite(instr, group.place)) {
            made &= ~group.bit;
            kept &= ~group.bit;
          } else held[left++] = group;
        }
        held.length = left;
      }
      const group = this.tracked.get(instr);
      if (!group) continue;
      const source = made & group.bit ? "block" : kept & group.bit ? "top" : undefined;
      if (instr.op === "load") this.loads.push({ load: instr, block, group, source });
      if (!source) held?.push(group);
      made |= group.bit;
    }
    this.atExit[block.id] = made | kept;
    return { block, made, kept };
  }

  private placesIn(mask: bigint): Tracked[] {
    return membersOf(mask).map((index) => at(this.places, index));
  }
}
