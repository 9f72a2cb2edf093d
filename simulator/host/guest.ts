/** What the host sees of a guest: its memory, its input, and C values stored in that memory. */
import { Trap } from "./stop.ts";

export interface GuestMemory {
  /** A live view. Throws `Trap` if any of it is unmapped. */
  bytes(address: bigint, length: number): Uint8Array;
  /** The number of bytes mapped from `address` on; 0 if none. */
  mappedLength(address: bigint): number;
  /** Extends the heap and returns the old break, or `undefined` past the heap limit. */
  growHeap(bytes: number): bigint | undefined;
}

export interface GuestInput {
  /** `argv`, program name first. */
  args: readonly string[];
  /** A function is called once, when the guest first uses stdin. */
  stdin: Uint8Array | (() => Uint8Array);
  readFile(name: string): Uint8Array | undefined;
}

export const WORD_SIZE = 8;

export const toInt = (bits: bigint): number => Number(BigInt.asIntN(32, bits));
export const toLong = (bits: bigint): number => Number(BigInt.asIntN(64, bits));
export const toSize = (bits: bigint): number => Number(BigInt.asUintN(64, bits));

/** Reads a little-endian unsigned integer. */
export function load(memory: GuestMemory, address: bigint, size = WORD_SIZE): bigint {
  const bytes = memory.bytes(address, size);
  const low = BigInt(readUint32(bytes, 0));
  return size <= 4 ? low : (BigInt(readUint32(bytes, 4)) << 32n) | low;
}

/** Writes the low `size` bytes of an integer. */
export function store(memory: GuestMemory, address: bigint, value: bigint, size = WORD_SIZE): void {
  const bytes = memory.bytes(address, size);
  writeUint32(bytes, 0, Number(BigInt.asUintN(32, value)));
  if (size > 4) writeUint32(bytes, 4, Number(BigInt.asUintN(32, value >> 32n)));
}

/** Bytes past the end of the view read as zero. */
export function readUint32(bytes: Uint8Array, offset: number): number {
  let value = 0;
  for (let i = 3; i >= 0; i--) value = value * 256 + (bytes[offset + i] ?? 0);
  return value;
}

/** Bytes past the end of the view are dropped. */
export function writeUint32(bytes: Uint8Array, offset: number, value: number): void {
  for (let i = 0; i < 4; i++) bytes[offset + i] = value >>> (8 * i);
}

/** All that is mapped from `address` on. Traps if that is nothing. */
export function bytesFrom(memory: GuestMemory, address: bigint): Uint8Array {
  return memory.bytes(address, Math.max(1, memory.mappedLength(address)));
}

/** The bytes of a C string without its terminator, or its first `limit` bytes. */
export function stringAt(memory: GuestMemory, address: bigint, limit = Infinity): Uint8Array {
  if (limit === 0) return new Uint8Array();
  const mapped = bytesFrom(memory, address);
  const bytes = limit < mapped.length ? mapped.subarray(0, limit) : mapped;
  const length = bytes.indexOf(0);
  if (length >= 0) return bytes.subarray(0, length);
  if (bytes.length === limit) return bytes;
  throw new Trap(`the string at 0x${address.toString(16)} runs into unmapped memory`);
}

/** Guest text is held in strings of one character a byte, so that any bytes survive. */
export function toText(bytes: Uint8Array): string {
  const chunk = 4096;
  let text = "";
  for (let start = 0; start < bytes.length; start += chunk) {
    const part = bytes.length <= chunk ? bytes : bytes.subarray(start, start + chunk);
    text += Reflect.apply(String.fromCharCode, undefined, part);
  }
  return text;
}

export function copyText(text: string, target: Uint8Array): void {
  for (let i = 0; i < text.length; i++) target[i] = text.charCodeAt(i);
}

/** Writes text and a terminator. */
export function storeString(memory: GuestMemory, address: bigint, text: string): void {
  copyText(`${text}\0`, memory.bytes(address, text.length + 1));
}

/** A guest's `va_list`: one word for each argument. */
export class VariadicArguments {
  private used = 0;

  constructor(
    private readonly memory: GuestMemory,
    private readonly area: bigint,
  ) {}

  /** The argument at `position`, counted from 1 as in `%2$d`, or else the next one. */
  take(position?: number): bigint {
    const index = position === undefined ? this.used++ : position - 1;
    return load(this.memory, this.area + BigInt(index * WORD_SIZE));
  }
}

/** The size in bytes of the integer that a length modifier of printf or scanf selects. */
export function integerSize(modifier: string): number {
  if (modifier === "") return 4;
  if (modifier === "h") return 2;
  return modifier === "hh" ? 1 : 8;
}
