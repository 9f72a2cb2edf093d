/** Conversions between numbers and the bit patterns that the IR holds. */
import type { Bits, Type } from "./ir.ts";
import { sizeOf } from "./ops.ts";

// Scratch space for reinterpreting bits: nothing is kept in it between calls.
const scratch = new DataView(new ArrayBuffer(8));

/** Wraps an integer to the canonical pattern of `type`. */
export function wrap(type: Type, value: bigint): Bits {
  return sizeOf(type) === 4 ? BigInt.asIntN(32, value) : BigInt.asIntN(64, value);
}

export function unsigned(type: Type, bits: Bits): bigint {
  return sizeOf(type) === 4 ? BigInt.asUintN(32, bits) : BigInt.asUintN(64, bits);
}

/** Rounds to `type`. A NaN becomes the positive quiet one, whatever the host made of it. */
export function floatToBits(type: Type, value: number): Bits {
  if (type === "f32") {
    if (Number.isNaN(value)) return 0x7fc00000n;
    scratch.setFloat32(0, value);
    return BigInt(scratch.getInt32(0));
  }
  if (Number.isNaN(value)) return 0x7ff8000000000000n;
  scratch.setFloat64(0, value);
  return scratch.getBigInt64(0);
}

export function bitsToFloat(type: Type, bits: Bits): number {
  scratch.setBigInt64(0, bits);
  return type === "f32" ? scratch.getFloat32(4) : scratch.getFloat64(0);
}

/** The numbers of the bits that are set in a mask that is not negative, the highest first. */
export function membersOf(mask: bigint): number[] {
  const digits = mask.toString(16);
  const members: number[] = [];
  for (let i = 0; i < digits.length; i++) {
    const code = digits.charCodeAt(i);
    if (code === 48) continue;
    const digit = code - (code < 97 ? 48 : 87);
    const lowest = 4 * (digits.length - 1 - i);
    for (let bit = 3; bit >= 0; bit--) if (digit & (1 << bit)) members.push(lowest + bit);
  }
  return members;
}
