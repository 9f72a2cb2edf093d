/** Loops that are to run as one. Fusion plans with these, and changes the code only at the end. */
import type { Site } from "../../../analysis/definitions.ts";
import type { CountedLoop } from "../../../analysis/nests/counted.ts";
import type { OverlapCheck } from "../../../analysis/nests/overlap-checks.ts";
import type { Item } from "../../../analysis/nests/sequences.ts";
import type { Position } from "../../../ir/ir.ts";
import { at } from "../../../ir/support.ts";
import { loopPosition } from "../../loops/preheader.ts";

export interface Member {
  readonly item: Item;
  readonly counted: CountedLoop;
  /** Its iteration k runs in the group's iteration k + shift. */
  readonly shift: number;
  /** How many more iterations it makes than the first member. */
  readonly extra: number;
  /** What must pass for the group to run as one; the same for all its members. */
  readonly check?: OverlapCheck;
}

/** In their order within an iteration. The first has a shift of 0. */
export type Group = readonly Member[];

/** A step of a sequence as the plan has it so far: a group, or one item of another kind. */
export interface Step {
  readonly items: readonly Item[];
  /** For loops: the group, or why this one can join none. */
  readonly group?: Group | string;
}

export function joined(first: Group, second: Group, shift: number, extra: number): Group {
  const later = second.map((m) => ({ ...m, shift: m.shift + shift, extra: m.extra + extra }));
  return [...first, ...later];
}

export function checkOf(group: Group): OverlapCheck | undefined {
  return at(group, 0).check;
}

/** The first iteration of the group in which every member runs. */
export function steadyStart(group: Group): number {
  return Math.max(...group.map(({ shift }) => shift));
}

/** When a member stops, in the group's iterations after the first member has. */
export function endOf({ shift, extra }: Member): number {
  return shift + extra;
}

/** The members that stop first and last. */
export function extremes(group: Group): { shortest: Member; longest: Member } {
  const sorted = group.toSorted((a, b) => endOf(a) - endOf(b));
  return { shortest: at(sorted, 0), longest: at(sorted, sorted.length - 1) };
}

export function sitesOfGroup(group: Group): Site[] {
  return group.flatMap(({ item }) => item.sites);
}

export function positionOf({ items }: Step): Position | undefined {
  const { loop, sites } = at(items, 0);
  return loop ? loopPosition(loop) : sites.find(({ instr }) => instr.position)?.instr.position;
}
