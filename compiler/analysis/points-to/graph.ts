/** Points-to sets, the inclusions between them, and the worklist that closes them (Andersen 1994). */
import type { Offsets } from "../../ir/footprint.ts";
import { at } from "../../ir/support.ts";
import { ANYWHERE, includes, join, plus, START, widen } from "./offsets.ts";

/** How often the offsets into one object may grow in one set before they are widened. */
const MAX_GROWTH = 2;

/** The most objects that a set may list. It falls as the analysis spends this many steps after another. */
const SET_LIMITS = [48, 16, 8, 4];
const STEPS_PER_LIMIT = 150_000;

/** What a value may point into. */
export interface Target {
  /** The copies of a slot in different contexts share theirs. */
  readonly name: string;
  /** The sizes that it may have, if anything is known of them. */
  size?: Offsets;
  readonly readOnly?: boolean;
  /** It is this function, and no memory. */
  readonly code?: string;
  /** It is no memory, but the distance between two objects, which leads from one to the other. */
  readonly between?: readonly [Pointer, Pointer];
}

export type Watcher = (target: Target, offsets: Offsets) => void;

/** The points-to set of a register in one context, or of some bytes of memory. */
export class PointsTo {
  readonly entries = new Map<Target, Entry>();
  readonly watchers: Watcher[] = [];
  /** Its entry for the crowd, which every addition looks for. */
  inCrowd: Entry | undefined = undefined;
}

interface Entry {
  readonly set: PointsTo;
  readonly target: Target;
  offsets: Offsets;
  growth: number;
  /** The watchers have yet to hear of it. */
  pending: boolean;
}

/** Whatever is in a set, moved along. Most arithmetic thus needs no set of its own. */
export interface Pointer {
  readonly set: PointsTo;
  readonly shift: Offsets;
}

export function pointerTo(set: PointsTo, shift = START): Pointer {
  return { set, shift };
}

/** Every global that is read-only and holds no address. Nothing conflicts with reading them. */
export const CONSTANTS: Target = { name: "constants" };

/**
 * Stands for all the objects of every set that has grown too large. Where a program mixes its
 * pointers that much, telling them apart would cost cubic time and gain little.
 */
export const CROWD: Target = { name: "crowd" };

/** Whether it is memory that may be written, or hold a pointer. */
export function isMemory(target: Target): boolean {
  return target.code === undefined && target.between === undefined && target !== CONSTANTS;
}

/** The analysis cannot finish, for the reason in its message. */
export class GaveUp extends Error {}

export class Graph {
  steps = 0;
  /** The members of the crowd, each at its start. */
  readonly crowd = new PointsTo();
  private readonly work: Entry[] = [];

  constructor(
    private readonly fieldSensitive: boolean,
    private readonly maxSteps: number,
  ) {}

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > this.maxSteps) throw new GaveUp("it would exceed maxSteps");
  }

  add(set: PointsTo, target: Target, given: Offsets): void {
    this.spend(1);
    const offsets = this.fieldSensitive && isMemory(target) ? given : ANYWHERE;
    const isExempt = target.between !== undefined || target === CONSTANTS;
    if (!isExempt && set.inCrowd) {
      this.enterCrowd(set, target, offsets);
      return;
    }
    const known = set.entries.get(target);
    if (known) this.grow(known, offsets);
    else if (isExempt || (target !== CROWD && set.entries.size < this.setLimit)) {
      this.insert(set, target, offsets);
    } else {
      this.enterCrowd(set, target, offsets);
      for (const entry of set.entries.values()) {
        if (entry.target.between || entry.target === CONSTANTS || entry.target === CROWD) continue;
        set.entries.delete(entry.target);
        this.enterCrowd(set, entry.target, entry.offsets);
      }
    }
  }

  private get setLimit(): number {
    return at(
      SET_LIMITS,
      Math.min(Math.floor(this.steps / STEPS_PER_LIMIT), SET_LIMITS.length - 1),
    );
  }

  private enterCrowd(set: PointsTo, target: Target, offsets: Offsets): void {
    if (target !== CROWD && !this.crowd.entries.has(target)) this.insert(this.crowd, target, START);
    const where = target.code === undefined ? offsets : START;
    if (set.inCrowd) this.grow(set.inCrowd, where);
    else set.inCrowd = this.insert(set, CROWD, where);
  }

  private insert(set: PointsTo, target: Target, offsets: Offsets): Entry {
    const entry = { set, target, offsets, growth: 0, pending: true };
    set.entries.set(target, entry);
    this.work.push(entry);
    return entry;
  }

  private grow(entry: Entry, offsets: Offsets): void {
    if (includes(entry.offsets, offsets)) return;
    entry.offsets = (entry.growth++ < MAX_GROWTH ? join : widen)(entry.offsets, offsets);
    if (!entry.pending) this.work.push(entry);
    entry.pending = true;
  }

  addressOf(target: Target, offsets = START): Pointer {
    const set = new PointsTo();
    this.add(set, target, offsets);
    return pointerTo(set);
  }

  /** Tells `watcher` of all that the pointer may point to, now and whenever that grows. */
  watch(pointer: Pointer | undefined, watcher: Watcher): void {
    if (!pointer) return;
    const { set, shift } = pointer;
    const shifted: Watcher =
      shift === START ? watcher : (target, offsets) => watcher(target, plus(offsets, shift));
    set.watchers.push(shifted);
    if (set.entries.size === 0) return;
    for (const { target, offsets, pending } of set.entries.values()) {
      if (!pending) shifted(target, offsets);
    }
  }

  flow(from: Pointer | undefined, into: PointsTo): void {
    if (from) this.watch(from, (target, offsets) => this.add(into, target, offsets));
  }

  /** Returns whether there was anything to do. */
  propagate(): boolean {
    const busy = this.work.length > 0;
    while (this.work.length > 0) {
      for (const entry of this.work.splice(0)) {
        entry.pending = false;
        for (const watcher of entry.set.watchers) watcher(entry.target, entry.offsets);
      }
    }
    return busy;
  }
}
