/** Turns constant initialisers into bytes and relocations. */
import type { Global, Linkage, Relocation, SymbolRef } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import { type AddressConstant, addressConstant } from "../check/constants.ts";
import { extent } from "../check/initializers.ts";
import type { Expr, Initializer } from "../check/tree.ts";
import { type ArrayType, alignOf, type CType, sizeOf } from "../check/types.ts";

export type Resolve = (base: NonNullable<AddressConstant["base"]>) => SymbolRef;

export interface DataObject {
  readonly name: string;
  readonly linkage: Linkage;
  readonly type: CType;
  readonly align: number;
  readonly readOnly: boolean;
  readonly initializer: Initializer;
}

/** The ABI aligns every array variable of 16 bytes or more to 16. */
export function variableAlignment(type: CType, requested = 1): number {
  return Math.max(alignOf(type), requested, type.kind === "array" && sizeOf(type) >= 16 ? 16 : 1);
}

export function lowerData(object: DataObject, resolve: Resolve): Global {
  const { name, linkage, type, align, readOnly, initializer } = object;
  const nonzero = initializer.filter(
    ({ value }) => value.kind !== "constant" || value.value !== 0n,
  );
  const bytes = new Uint8Array(extent(nonzero));
  const relocations: Relocation[] = [];
  for (const { offset, bits, value } of nonzero) {
    const size = sizeOf(value.type);
    if (value.kind === "string") {
      writeString(bytes.subarray(offset), value.units, sizeOf((value.type as ArrayType).element));
      continue;
    }
    const { base, offset: number } = staticValue(value);
    if (base) {
      relocations.push({ at: offset, target: { ...resolve(base), offset: Number(number) } });
    } else if (bits) {
      merge(bytes, offset, bits.bytes, BigInt.asUintN(bits.width, number) << BigInt(bits.shift));
    } else {
      merge(bytes, offset, size, number);
    }
  }
  const size = Math.max(sizeOf(type), extent(initializer), 1);
  return { name, linkage, size, align, readOnly, bytes, relocations };
}

function staticValue(value: Expr): AddressConstant {
  if (value.kind === "constant") return { base: undefined, offset: value.value };
  return must(addressConstant(value), "a constant initialiser");
}

/** Adds a little-endian value to bytes that bit-fields may share. */
function merge(bytes: Uint8Array, offset: number, size: number, value: bigint): void {
  for (let i = 0; i < size; i++) {
    bytes[offset + i] = at(bytes, offset + i) | Number((value >> BigInt(8 * i)) & 0xffn);
  }
}

function writeString(bytes: Uint8Array, units: readonly number[], unitSize: number): void {
  units.forEach((unit, index) => {
    for (let i = 0; i < unitSize; i++) bytes[index * unitSize + i] = unit >>> (8 * i);
  });
}
