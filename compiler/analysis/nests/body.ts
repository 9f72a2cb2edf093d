/** The body of a counted loop as a list of statements, conditionals and inner loops, and its slices. */
import { phis, terminator } from "../../ir/cfg.ts";
import type { Instr, Operand, Position } from "../../ir/ir.ts";
import { hasEffect, isExit } from "../../ir/ops.ts";
import type { Site } from "../definitions.ts";
import type { Loop } from "../loops.ts";
import { isCheckedWithin } from "./carried.ts";
import type { Conflicts } from "./conflicts.ts";
import { type CountedLoop, countedLoop } from "./counted.ts";
import { carriedScalars } from "./scalars.ts";
import { type Item, itemsFrom, sitesOf } from "./sequences.ts";
import { describeOperation } from "./wording.ts";

/** What it takes to compute some values in one iteration. */
export interface Slice {
  /** In the body's order. */
  readonly items: readonly Item[];
  /** The phis of the header that it reads. */
  readonly phis: readonly Instr[];
  /** The operands that come from outside the loop. */
  readonly inputs: readonly Operand[];
}

/** Pairs of accesses are tested, so the work grows with the square of this. */
const MAX_ACCESSES = 120;

export class Body {
  private readonly owners = new Map<Operand, Item>();
  private readonly inHeader = new Map<Operand, Instr>();

  private constructor(
    readonly counted: CountedLoop,
    readonly items: readonly Item[],
  ) {
    for (const item of items) {
      for (const dest of item.sites.flatMap(({ instr }) => instr.dests))
        this.owners.set(dest, item);
    }
    for (const instr of counted.loop.header.instrs) {
      for (const dest of instr.dests) this.inHeader.set(dest, instr);
    }
  }

  /** The body, or why it cannot be taken apart, in words that follow "the loop". */
  static of(loop: Loop, conflicts: Conflicts, from: Position | undefined): Body | string {
    const sites = sitesOf(loop.blocks);
    const effect = sites.find(({ instr }) => conflicts.hasSideEffect(instr));
    if (effect) return `has a side effect: ${describeOperation(effect.instr, from)}`;
    if (sites.some(({ instr }) => isCheckedWithin(instr, loop))) return "holds an overlap check";
    if (sites.filter(({ instr }) => instr.memory).length > MAX_ACCESSES) {
      return `has over ${MAX_ACCESSES} loads and stores`;
    }
    const counted = countedLoop(conflicts.evolutions, loop);
    if (typeof counted === "string") return counted;
    const first = sitesOf([counted.body]).slice(0, -1);
    const items = [
      ...first.map((site): Item => ({ sites: [site] })),
      ...itemsFrom(counted.body, conflicts.analyses),
    ];
    const listed = new Set(items.flatMap((item) => item.sites.map(({ instr }) => instr)));
    const isWhole = sites.every(
      ({ instr, block }) => block === loop.header || instr.op === "jump" || listed.has(instr),
    );
    if (!isWhole || phis(counted.body).length > 0 || !conflicts.dependences.reducible) {
      return "has control flow that does not nest";
    }
    const body = new Body(counted, items);
    const carried = carriedScalars(counted);
    const isSteered = body.control.phis.some((phi) => carried.includes(phi));
    return isSteered ? "has a counter that does not advance in one step" : body;
  }

  /** What its test reads. */
  get control(): Slice {
    return this.slice([], terminator(this.counted.loop.header).args);
  }

  /** The items with all that they and `values` need. What a `leaf` needs is left out. */
  slice(
    roots: readonly Item[],
    values: readonly Operand[] = [],
    isLeaf: (item: Item) => boolean = () => false,
  ): Slice {
    const chosen = new Set(roots);
    const [found, inputs]: [Instr[], Operand[]] = [[], []];
    const wanted = new Set([...values, ...roots.flatMap(operandsOf)]);
    for (const value of wanted) {
      const [item, instr] = [this.owners.get(value), this.inHeader.get(value)];
      if (instr?.op === "phi") found.push(instr);
      else if (instr) for (const arg of instr.args) wanted.add(arg);
      else if (!item) inputs.push(value);
      else if (!chosen.has(item)) {
        chosen.add(item);
        for (const arg of isLeaf(item) ? [] : operandsOf(item)) wanted.add(arg);
      }
    }
    return { items: this.items.filter((item) => chosen.has(item)), phis: found, inputs };
  }
}

/** Whether it does more than compute values, so that it must run exactly once in an iteration. */
export function acts({ sites }: Item): boolean {
  return sites.some(({ instr }) => instr.op === "call" || (hasEffect(instr) && !isExit(instr)));
}

export function sitesIn(items: readonly Item[]): Site[] {
  return items.flatMap(({ sites }) => sites);
}

export function operandsOf({ sites }: Item): Operand[] {
  return sites.flatMap(({ instr }) => instr.args);
}
