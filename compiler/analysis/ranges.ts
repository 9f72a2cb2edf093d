/**
 * Bounds on integers, read from the few operations that led to them. They rest on no branch and on
 * no promise about overflow, so they hold wherever the operations are moved.
 */
import { wrap } from "../ir/bits.ts";
import type { Instr, Operand, Type } from "../ir/ir.ts";
import { isFloat, sizeOf } from "../ir/ops.ts";
import { must } from "../ir/support.ts";
import type { Definitions } from "./definitions.ts";

/** Inclusive bounds on a value read as signed. */
export interface Range {
  readonly min: bigint;
  readonly max: bigint;
}

const MAX_DEPTH = 5;
const MAX_PHI_INPUTS = 4;

const WIDTHS = Array.from({ length: 65 }, (_, bits) => bits);
const SIGNED = WIDTHS.map(makeSignedRange);
const UNSIGNED = WIDTHS.map(makeUnsignedRange);

function makeSignedRange(bits: number): Range {
  const half = 1n << BigInt(bits - 1);
  return { min: -half, max: half - 1n };
}

function makeUnsignedRange(bits: number): Range {
  return { min: 0n, max: (1n << BigInt(bits)) - 1n };
}

export function signedRange(bits: number): Range {
  return SIGNED[bits] ?? makeSignedRange(bits);
}

export function unsignedRange(bits: number): Range {
  return UNSIGNED[bits] ?? makeUnsignedRange(bits);
}

const I32 = signedRange(32);
const I64 = signedRange(64);

export function typeRange(type: Type): Range {
  return sizeOf(type) === 4 ? I32 : I64;
}

export function within(inner: Range, outer: Range): boolean {
  return inner === outer || (inner.min >= outer.min && inner.max <= outer.max);
}

/** The least mask of low bits that covers a value that is not negative. */
export function coveringMask(value: bigint): bigint {
  if (value >= 0n && value <= 0xffffffffn) return unsignedRange(32 - Math.clz32(Number(value))).max;
  return unsignedRange(value.toString(2).length).max;
}

function hull(a: Range, b: Range): Range {
  return { min: lesser(a.min, b.min), max: greater(a.max, b.max) };
}

export function productRange(a: Range, b: Range): Range {
  if (b.min >= 0n && b.min === b.max && a.min <= a.max)
    return { min: a.min * b.min, max: a.max * b.min };
  return [a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max].map(exactly).reduce(hull);
}

function lesser(a: bigint, b: bigint): bigint {
  if (a < b) return a;
  return b;
}

function greater(a: bigint, b: bigint): bigint {
  if (a > b) return a;
  return b;
}

/** The range of an operand that is read as `type`. */
export function rangeOf(defs: Definitions, operand: Operand, type: Type, depth = 0): Range {
  if (typeof operand === "bigint") return exactly(wrap(type, operand));
  const full = typeRange(type);
  const instr = defs.of(operand);
  if (!instr || depth > MAX_DEPTH || isFloat(instr.type)) return full;
  const range = resultRange(defs, instr, depth + (instr.op === "phi" ? 2 : 1));
  if (range && within(range, full) && within(range, typeRange(instr.type))) return range;
  return sizeOf(instr.type) === 4 ? I32 : full;
}

function exactly(value: bigint): Range {
  return { min: value, max: value };
}

/**
 * The range of the result before it wraps. An operand of which nothing is known most often settles
 * that nothing is known of the result, and the others are then left alone.
 */
function resultRange(defs: Definitions, instr: Instr, depth: number): Range | undefined {
  const { op, type, args } = instr;
  const left = args[0] ?? 0n;
  const right = args[1] ?? 0n;
  const full = typeRange(type);
  switch (op) {
    case "load": {
      const { size, signed } = must(instr.memory, "access");
      return signed ? signedRange(size * 8) : unsignedRange(size * 8);
    }
    case "sext":
    case "zext": {
      const width = must(instr.width, "width");
      const limit = op === "sext" ? signedRange(width) : unsignedRange(width);
      const source = rangeOf(defs, left, "i64", depth);
      return within(source, limit) ? source : limit;
    }
    case "mov":
      return rangeOf(defs, left, type, depth);
    case "trunc":
      return rangeOf(defs, left, "i64", depth);
    case "select":
    case "phi": {
      if (args.length > MAX_PHI_INPUTS) return undefined;
      let all: Range | undefined;
      for (let i = op === "select" ? 1 : 0; i < args.length; i++) {
        const range = rangeOf(defs, args[i] ?? 0n, type, depth);
        if (range === full) return undefined;
        all = all ? hull(all, range) : range;
      }
      return all;
    }
    case "add":
    case "sub":
    case "or":
    case "xor": {
      const a = rangeOf(defs, left, type, depth);
      const b = a === full ? full : rangeOf(defs, right, type, depth);
      return b === full ? undefined : binaryRange(instr, a, b);
    }
    case "mul":
    case "and":
      return binaryRange(
        instr,
        rangeOf(defs, left, type, depth),
        rangeOf(defs, right, type, depth),
      );
    case "shl":
    case "shr":
    case "sar":
    case "div":
    case "divu":
    case "rem":
    case "remu":
      if (typeof right !== "bigint" || right <= 0n) return undefined;
      return byConstant(instr, rangeOf(defs, left, type, depth), right);
    default:
      return undefined;
  }
}

function binaryRange({ op }: Instr, a: Range, b: Range): Range | undefined {
  if (op === "add") return { min: a.min + b.min, max: a.max + b.max };
  if (op === "sub") return { min: a.min - b.max, max: a.max - b.min };
  if (op === "mul") return productRange(a, b);
  if (a.min >= 0n && b.min >= 0n) {
    const max = op === "and" ? lesser(a.max, b.max) : coveringMask(a.max | b.max);
    return { min: 0n, max };
  }
  const mask = a.min >= 0n ? a : b;
  return op === "and" && mask.min >= 0n ? { min: 0n, max: mask.max } : undefined;
}

function byConstant({ op, type }: Instr, left: Range, constant: bigint): Range | undefined {
  const bits = sizeOf(type) * 8;
  const count = constant % BigInt(bits);
  const { min, max } =
    (op === "shr" || op === "divu") && left.min < 0n ? unsignedRange(bits) : left;
  if (op === "shl") return { min: min << count, max: max << count };
  if (op === "shr" || op === "sar") return { min: min >> count, max: max >> count };
  if (op === "div" || op === "divu") return { min: min / constant, max: max / constant };
  return { min: op === "rem" && min < 0n ? 1n - constant : 0n, max: constant - 1n };
}
