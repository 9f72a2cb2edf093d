/**
 * Copies and clears structs and arrays. Small ones go member by member, so that a later pass can
 * keep each member in a register; large ones call the library.
 */
import { symbolRef } from "../../ir/instr.ts";
import type { Operand, Type } from "../../ir/ir.ts";
import { alignOf, type CType, isScalar, layoutOf, registerType, sizeOf } from "../check/types.ts";
import type { Emitter } from "./emitter.ts";
import {
  addressOfPlace,
  displaced,
  loadBytes,
  type MemoryPlace,
  noted,
  storeBytes,
} from "./places.ts";

const MAX_INLINE_PIECES = 16;
const MAX_MEMBERWISE_PIECES = 8;

export interface Piece {
  readonly offset: number;
  readonly size: number;
  readonly type: Type;
  /** Bytes of no one type: a union, bit-fields, padding or several members. */
  readonly raw: boolean;
}

/** Covers a range with aligned integers of at most `widest` bytes. */
export function chunks(start: number, end: number, widest: number): Piece[] {
  const pieces: Piece[] = [];
  for (let offset = start; offset < end; ) {
    let size = widest;
    while (offset % size !== 0 || offset + size > end) size /= 2;
    pieces.push({ offset, size, type: size === 8 ? "i64" : "i32", raw: true });
    offset += size;
  }
  return pieces;
}

/** The accesses that cover the type, padding included; none if they would be too many. */
function piecesOf(type: CType): Piece[] | undefined {
  const size = sizeOf(type);
  const widest = Math.min(alignOf(type), 8);
  if (size > MAX_INLINE_PIECES * widest) return undefined;
  const pieces: Piece[] = [];
  let end = 0;
  for (const scalar of scalarsOf(type, 0)) {
    pieces.push(...chunks(end, scalar.offset, widest), scalar);
    end = scalar.offset + scalar.size;
  }
  pieces.push(...chunks(end, size, widest));
  const raw = chunks(0, size, widest);
  return pieces.length <= Math.max(MAX_MEMBERWISE_PIECES, raw.length) ? pieces : raw;
}

function scalarsOf(type: CType, offset: number): Piece[] {
  const size = sizeOf(type);
  if (isScalar(type)) return [{ offset, size, type: registerType(type), raw: false }];
  if (type.kind === "array" && size > 0) {
    const step = sizeOf(type.element);
    return Array.from({ length: size / step }, (_, i) =>
      scalarsOf(type.element, offset + i * step),
    ).flat();
  }
  if (type.kind !== "record" || type.record.keyword === "union" || size === 0) return [];
  return layoutOf(type).members.flatMap((member) =>
    member.bits ? [] : scalarsOf(member.type, offset + member.offset),
  );
}

function pieceAt(place: MemoryPlace, { offset, size, raw }: Piece): MemoryPlace {
  const piece = displaced(place, offset);
  return raw && size === 8 ? noted(piece, { fromUnion: true }) : piece;
}

export function copyAggregate(f: Emitter, to: MemoryPlace, from: MemoryPlace, type: CType): void {
  const pieces = piecesOf(type);
  if (!pieces) callLibrary(f, "memcpy", to, [addressOfPlace(f, from), "ptr"], type);
  for (const piece of pieces ?? []) {
    const value = loadBytes(f, pieceAt(from, piece), piece.type, piece.size);
    storeBytes(f, pieceAt(to, piece), piece.type, piece.size, value);
  }
}

/** May leave out the pieces that are `overwritten` next. */
export function clearAggregate(
  f: Emitter,
  place: MemoryPlace,
  type: CType,
  overwritten: (piece: Piece) => boolean,
): void {
  const pieces = piecesOf(type);
  if (!pieces) callLibrary(f, "memset", place, [0n, "i32"], type);
  for (const piece of pieces ?? []) {
    if (!overwritten(piece)) storeBytes(f, pieceAt(place, piece), piece.type, piece.size, 0n);
  }
}

function callLibrary(
  f: Emitter,
  name: string,
  to: MemoryPlace,
  [source, sourceType]: [Operand, Type],
  type: CType,
): void {
  const args = [symbolRef(name), addressOfPlace(f, to), source, BigInt(sizeOf(type))];
  f.emit("call", "ptr", [], args, { argTypes: ["ptr", sourceType, "i64"] });
}
