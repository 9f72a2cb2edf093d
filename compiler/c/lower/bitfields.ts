/** Reads and writes bit-fields. One in a packed record may lie across several memory accesses. */
import { wrap } from "../../ir/bits.ts";
import type { Operand, Type } from "../../ir/ir.ts";
import {
  type BitField,
  type CType,
  isSigned,
  registerType,
  sizeOf,
  widthOf,
} from "../check/types.ts";
import { chunks } from "./aggregates.ts";
import type { Emitter } from "./emitter.ts";
import { displaced, loadBytes, type MemoryPlace, storeBytes } from "./places.ts";

function workingType({ bytes }: BitField, type: CType): Type {
  return bytes > 4 || sizeOf(type) === 8 ? "i64" : "i32";
}

/** The unused bits above a field that is held at the bottom of a register. */
function spareBits(work: Type, width: number): number {
  return (work === "i64" ? 64 : 32) - width;
}

function lowBits(count: number): bigint {
  return (1n << BigInt(count)) - 1n;
}

/** Shifts left or, by a negative count, right. */
function shift(f: Emitter, work: Type, value: Operand, count: number): Operand {
  if (count === 0) return value;
  return f.value(count > 0 ? "shl" : "shr", work, [value, BigInt(Math.abs(count))]);
}

export function loadBitField(f: Emitter, place: MemoryPlace, bits: BitField, type: CType): Operand {
  const work = workingType(bits, type);
  // A signed field is gathered at the top of the register, from where a shift extends it.
  const position = isSigned(type) ? spareBits(work, bits.width) : 0;
  const gathered = chunks(0, bits.bytes, 8)
    .map(({ offset, size }) => {
      const piece = loadBytes(f, displaced(place, offset), work, size);
      return shift(f, work, piece, offset * 8 - bits.shift + position);
    })
    .reduce((low, high) => f.value("or", work, [low, high]));
  const field = isSigned(type)
    ? f.value("sar", work, [gathered, BigInt(position)])
    : f.value("and", work, [gathered, wrap(work, lowBits(bits.width))]);
  return work === registerType(type) ? field : f.value("trunc", "i32", [field]);
}

export function storeBitField(
  f: Emitter,
  place: MemoryPlace,
  bits: BitField,
  type: CType,
  value: Operand,
): void {
  const work = workingType(bits, type);
  const field = work === registerType(type) ? value : f.value("zext", work, [value], { width: 32 });
  for (const { offset, size } of chunks(0, bits.bytes, 8)) {
    const piece = displaced(place, offset);
    const position = bits.shift - offset * 8;
    const mask = (lowBits(bits.width) << BigInt(position)) & lowBits(size * 8);
    let merged = shift(f, work, field, position);
    if (mask !== lowBits(size * 8)) {
      const kept = f.value("and", work, [loadBytes(f, piece, work, size), wrap(work, ~mask)]);
      merged = f.value("or", work, [kept, f.value("and", work, [merged, wrap(work, mask)])]);
    }
    storeBytes(f, piece, work, size, merged);
  }
}

/** What is left of an integer in a field of that width: by default, its type's own. */
export function fitted(f: Emitter, value: Operand, type: CType, width = widthOf(type)): Operand {
  if (width === sizeOf(type) * 8) return value;
  const work = registerType(type);
  if (!isSigned(type)) return f.value("and", work, [value, wrap(work, lowBits(width))]);
  const spare = spareBits(work, width);
  return f.value("sar", work, [shift(f, work, value, spare), BigInt(spare)]);
}
