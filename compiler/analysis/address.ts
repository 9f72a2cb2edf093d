/** Addresses as a root pointer, plus indices, plus a constant. */
import { isSymbol } from "../ir/instr.ts";
import type { Operand, Reg, Slot } from "../ir/ir.ts";
import { at } from "../ir/support.ts";
import type { Definitions } from "./definitions.ts";
import { rangeOf } from "./ranges.ts";

/** Two extents can be compared only at a moment when their registers hold the same values. */
export interface Extent {
  /** A symbol's name, a slot, a register, or nothing for an absolute address. */
  readonly root: string | Slot | Reg | undefined;
  /** Equal for equal sums of indices, and empty if there are none. */
  readonly indices: string;
  /** The root, if it is a register, and the indices. */
  readonly registers: readonly Reg[];
  readonly offset: number;
  readonly size: number;
  /** Whatever the indices hold, the bytes lie from `low` up to `high` past the root. */
  readonly low: number;
  readonly high: number;
}

const MAX_STEPS = 8;
/** Offsets beyond this might wrap around, or lose precision as numbers. */
const FAR = 2 ** 48;

export function extentOf(defs: Definitions, address: Operand, size: number): Extent {
  const indices: Reg[] = [];
  let pointer = address;
  let offset = 0;
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const sum = defs.of(pointer);
    const term = sum?.op === "add" && sum.type === "ptr" ? sum.args[1] : undefined;
    if (!sum || term === undefined || isSymbol(term)) break;
    if (typeof term === "number") indices.push(term);
    else if (Math.abs(Number(term)) < FAR) offset += Number(term);
    else break;
    pointer = at(sum.args, 0);
  }
  const { root, start } = rootOf(defs, pointer);
  offset += start;
  let low = offset;
  let high = offset + size;
  for (const index of indices) {
    const { min, max } = rangeOf(defs, index, "i64");
    low += Number(min);
    high += Number(max);
  }
  if (low < -FAR || high > FAR) [low, high] = [-Infinity, Infinity];
  const registers = typeof root === "number" ? [root, ...indices] : indices;
  const names = indices.length > 1 ? indices.sort().join() : `${indices[0] ?? ""}`;
  return { root, indices: names, registers, offset, size, low, high };
}

function rootOf(defs: Definitions, pointer: Operand): { root: Extent["root"]; start: number } {
  if (isSymbol(pointer)) return { root: pointer.symbol, start: pointer.offset };
  if (typeof pointer === "bigint") return { root: undefined, start: Number(pointer) };
  const frame = defs.of(pointer);
  return frame?.slot
    ? { root: frame.slot, start: Number(frame.args[0]) }
    : { root: pointer, start: 0 };
}

export function sameBase(a: Extent, b: Extent): boolean {
  return a.root === b.root && a.indices === b.indices;
}

/** Whether the form of the two addresses shows that they share no byte. */
export function apart(a: Extent, b: Extent): boolean {
  if (sameBase(a, b)) return a.offset + a.size <= b.offset || b.offset + b.size <= a.offset;
  return a.root === b.root && (a.high <= b.low || b.high <= a.low);
}
