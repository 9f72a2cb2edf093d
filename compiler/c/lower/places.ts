/** Where objects are, and how scalars are read from and written to them. */

import { newReg, newSlot, STACK_ALIGNMENT } from "../../ir/function.ts";
import { symbolRef } from "../../ir/instr.ts";
import type { MemoryAccess, Operand, Reg, Slot, Type } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { last } from "../../ir/support.ts";
import type { Expr, Local } from "../check/tree.ts";
import {
  alignOf,
  type BitField,
  type CType,
  hasQualifier,
  isScalar,
  isSigned,
  registerType,
  sizeOf,
  VOLATILE,
} from "../check/types.ts";
import { loadBitField, storeBitField } from "./bitfields.ts";
import { variableAlignment } from "./data.ts";
import type { Emitter } from "./emitter.ts";

export type AccessNotes = Pick<MemoryAccess, "volatile" | "fromUnion" | "restrict">;

/** The address is left as a base and an offset until it is needed, so that offsets add up. */
export interface MemoryPlace {
  readonly kind: "memory";
  readonly base: Operand | Slot;
  readonly offset: number;
  readonly notes: AccessNotes;
  readonly bits?: BitField | undefined;
  /** How the source wrote it. */
  readonly source?: Expr;
}

export type Place = MemoryPlace | { readonly kind: "register"; readonly reg: Reg };

export function memoryAt(base: Operand | Slot, notes: AccessNotes = {}): MemoryPlace {
  return { kind: "memory", base, offset: 0, notes };
}

export function displaced(place: MemoryPlace, bytes: number, bits?: BitField): MemoryPlace {
  return changePlace(place, { offset: place.offset + bytes, bits });
}

export function noted(place: MemoryPlace, notes: AccessNotes): MemoryPlace {
  return changePlace(place, { notes: Object.assign({}, place.notes, notes) });
}

export function volatility(type: CType): AccessNotes {
  return hasQualifier(type, VOLATILE) ? { volatile: true } : {};
}

export function inMemory(place: Place): MemoryPlace {
  if (place.kind !== "memory") throw new Error("a register has no address");
  return place;
}

export function addressOfPlace(f: Emitter, { base, offset }: MemoryPlace): Operand {
  if (typeof base === "bigint") return BigInt.asIntN(64, base + BigInt(offset));
  if (typeof base === "number") {
    return offset === 0 ? base : f.value("add", "ptr", [base, BigInt(offset)]);
  }
  if ("symbol" in base) return symbolRef(base.symbol, base.offset + offset);
  return f.value("frame", "ptr", [BigInt(offset)], { slot: base });
}

export function temporary(f: Emitter, type: CType): MemoryPlace {
  return aligned(f, memoryAt(slotFor(f, type, alignOf(type))), alignOf(type));
}

/** An object that needs more alignment than the stack has lies somewhere in a larger slot. */
function slotFor(f: Emitter, type: CType, align: number): Slot {
  const size = Math.max(sizeOf(type), 1) + (align > STACK_ALIGNMENT ? align : 0);
  return newSlot(f.fn, size, Math.min(align, STACK_ALIGNMENT));
}

function aligned(f: Emitter, space: MemoryPlace, align: number): MemoryPlace {
  if (align <= STACK_ALIGNMENT) return space;
  const beyond = addressOfPlace(f, displaced(space, align - 1));
  return memoryAt(f.value("and", "ptr", [beyond, BigInt(-align)]), space.notes);
}

export function localPlace(f: Emitter, local: Local): Place {
  const align = variableAlignment(local.type, local.align);
  const home = f.homes.get(local) ?? makeHome(f, local, align);
  f.homes.set(local, home);
  return home.kind === "register" ? home : aligned(f, home, align);
}

function makeHome(f: Emitter, { type, addressTaken }: Local, align: number): Place {
  const notes = volatility(type);
  if (isScalar(type) && !addressTaken && !notes.volatile) {
    return { kind: "register", reg: newReg(f.fn, registerType(type)) };
  }
  return memoryAt(slotFor(f, type, align), notes);
}

export function loadBytes(
  f: Emitter,
  place: MemoryPlace,
  type: Type,
  size: number,
  signed = false,
): Reg {
  const memory = access(place, size);
  const address = addressOfPlace(f, place);
  const details = { memory: signed ? changeAccess(memory, { signed }) : memory };
  const result = f.value("load", type, [address], details);
  if (place.source) f.accesses.set(last(f.instrs), place.source);
  return result;
}

export function storeBytes(
  f: Emitter,
  place: MemoryPlace,
  type: Type,
  size: number,
  value: Operand,
): void {
  f.emit("store", type, [], [addressOfPlace(f, place), value], { memory: access(place, size) });
  if (place.source) f.accesses.set(last(f.instrs), place.source);
}

/** Not by spreading, for the reason at `changeAccess`. */
export function changePlace(place: MemoryPlace, changes: Partial<MemoryPlace>): MemoryPlace {
  return Object.assign({}, place, changes);
}

function access({ notes }: MemoryPlace, size: number): MemoryAccess {
  return changeAccess({ size: size as MemoryAccess["size"] }, notes);
}

export function load(f: Emitter, place: Place, type: CType): Operand {
  if (place.kind === "register") return place.reg;
  if (place.bits) return loadBitField(f, place, place.bits, type);
  const size = sizeOf(type);
  return loadBytes(f, place, registerType(type), size, size < 4 && isSigned(type));
}

export function store(f: Emitter, place: Place, type: CType, value: Operand): void {
  if (place.kind === "register") f.emit("mov", registerType(type), [place.reg], [value]);
  else if (place.bits) storeBitField(f, place, place.bits, type, value);
  else storeBytes(f, place, registerType(type), sizeOf(type), value);
}
