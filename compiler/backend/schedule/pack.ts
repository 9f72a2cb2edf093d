/**
 * Tells whether operations can issue in one cycle, and in which bundles. Programs ask about the same
 * few groups over and over, so each has one `Shape`, which remembers the answers.
 */
import { at, must } from "../../ir/support.ts";
import type { Machine } from "../../target/machine.ts";
import type { OpClass } from "../../target/op-class.ts";
import { type Member, type Packing, SlotFinder, SPLITS, type Split } from "./slots.ts";

export { type Member, type PackedSlot, SPLITS, type Split } from "./slots.ts";

/** The order in which a group's members stand where nothing else decides it. */
const CLASSES = [
  "alloc",
  "alu",
  "bitField",
  "compare",
  "extend",
  "float",
  "floatCompare",
  "floatLoad",
  "fromFloat",
  "load",
  "longConstant",
  "nop",
  "store",
  "toFloat",
  "variableShift",
  "branch",
] as const satisfies readonly OpClass[];
const RANKS: ReadonlyMap<OpClass, number> = new Map(CLASSES.map((kind, rank) => [kind, rank]));

/** A class's place in that order. */
export function rankOf(kind: OpClass): number {
  return must(RANKS.get(kind), "class");
}

export class Packer {
  readonly empty: Shape;

  constructor(machine: Machine) {
    this.empty = new Shape([], new SlotFinder(machine), undefined);
  }

  /** The group's slots in the fewest bundles, if it can issue in one cycle. */
  pack(group: readonly Member[], opens?: Split, closes?: Split): Packing["slots"] | undefined {
    const shape = group.reduce((all, { kind, after }) => all.with(rankOf(kind), after), this.empty);
    return shape.packing(SPLITS.indexOf(opens), SPLITS.indexOf(closes))?.slots;
  }
}

/** For `PassContext.forMachine`, so that all passes share the answers. */
export function makePacker(machine: Machine): Packer {
  return new Packer(machine);
}

/** The classes of a group's members, in order, and the dependences among them. */
export class Shape {
  /** By the splits at either end; null where the group does not fit. */
  private readonly packings = new Array<Packing | null | undefined>(SPLITS.length ** 2);
  /** The shapes with one more member: by its `after` and rank, or by the rank's complement. */
  private larger: Map<number, Shape> | undefined = undefined;
  private readonly empty: Shape;

  constructor(
    readonly members: readonly Member[],
    private readonly finder: SlotFinder,
    empty: Shape | undefined,
  ) {
    this.empty = empty ?? this;
  }

  /** With one more member at the end. */
  with(rank: number, after: number): Shape {
    const key = after * CLASSES.length + rank;
    const known = this.larger?.get(key);
    if (known) return known;
    const members = [...this.members, { kind: at(CLASSES, rank), after }];
    return this.remember(key, new Shape(members, this.finder, this.empty));
  }

  /** With one more member, for a group that has no dependences and is kept in order of rank. */
  inserting(rank: number): Shape {
    const known = this.larger?.get(~rank);
    if (known) return known;
    const ranks = [...this.members.map(({ kind }) => rankOf(kind)), rank].sort((a, b) => a - b);
    const shape = ranks.reduce((all: Shape, each) => all.with(each, 0), this.empty);
    return this.remember(~rank, shape);
  }

  /** Whether it can issue in one cycle. */
  get fits(): boolean {
    return this.packing(0, 0) !== undefined;
  }

  /**
   * The fewest bundles that finish the one that the group before began, and leave one half full for
   * the next. Both are given by their places in `SPLITS`.
   */
  packing(opens: number, closes: number): Packing | undefined {
    const variant = opens * SPLITS.length + closes;
    let packing = this.packings[variant];
    if (packing === undefined) {
      packing = this.finder.find(this.members, SPLITS[opens], SPLITS[closes]) ?? null;
      this.packings[variant] = packing;
    }
    return packing ?? undefined;
  }

  private remember(key: number, shape: Shape): Shape {
    this.larger ??= new Map();
    this.larger.set(key, shape);
    return shape;
  }
}
