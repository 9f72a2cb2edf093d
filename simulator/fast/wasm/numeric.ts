/** The numeric instructions of WebAssembly, named as in its text format. */
import { prefix, signedLeb, wideSignedLeb } from "./bytes.ts";
import type { Code, ValueType } from "./code.ts";

export type Unary = (a: Code) => Code;
export type Binary = (a: Code, b: Code) => Code;

function unary(opcode: Code): Unary {
  return (a) => [a, opcode];
}

function binary(opcode: number): Binary {
  return (a, b) => [a, b, opcode];
}

/** Both widths list their compares, and their arithmetic, in the same order. */
function integerOps(compares: number, arithmetic: number) {
  return {
    eqz: unary(compares),
    eq: binary(compares + 1),
    ne: binary(compares + 2),
    lt: binary(compares + 3),
    ltu: binary(compares + 4),
    gt: binary(compares + 5),
    gtu: binary(compares + 6),
    le: binary(compares + 7),
    leu: binary(compares + 8),
    ge: binary(compares + 9),
    geu: binary(compares + 10),
    ctz: unary(arithmetic + 1),
    add: binary(arithmetic + 3),
    sub: binary(arithmetic + 4),
    mul: binary(arithmetic + 5),
    div: binary(arithmetic + 6),
    divu: binary(arithmetic + 7),
    rem: binary(arithmetic + 8),
    remu: binary(arithmetic + 9),
    and: binary(arithmetic + 10),
    or: binary(arithmetic + 11),
    xor: binary(arithmetic + 12),
    shl: binary(arithmetic + 13),
    sar: binary(arithmetic + 14),
    shr: binary(arithmetic + 15),
  };
}

function floatOps(compares: number, arithmetic: number, conversions: number) {
  return {
    eq: binary(compares),
    ne: binary(compares + 1),
    lt: binary(compares + 2),
    gt: binary(compares + 3),
    le: binary(compares + 4),
    ge: binary(compares + 5),
    abs: unary(arithmetic),
    neg: unary(arithmetic + 1),
    sqrt: unary(arithmetic + 6),
    add: binary(arithmetic + 7),
    sub: binary(arithmetic + 8),
    mul: binary(arithmetic + 9),
    div: binary(arithmetic + 10),
    fromSigned: { i32: unary(conversions), i64: unary(conversions + 2) },
    fromUnsigned: { i32: unary(conversions + 1), i64: unary(conversions + 3) },
    /** From the other floating type. */
    fromFloat: unary(conversions + 4),
  };
}

function littleEndian(bits: bigint, bytes: number): Code {
  return Array.from({ length: bytes }, (_, i) => Number((bits >> BigInt(8 * i)) & 0xffn));
}

export const i32 = {
  ...integerOps(0x45, 0x67),
  const: (value: number | bigint): Code =>
    prefix(
      0x41,
      signedLeb(Number(typeof value === "number" ? value : BigInt.asIntN(32, value)) | 0),
    ),
  wrap: unary(0xa7),
  saturate: unary([0xfc, 2]),
  reinterpret: unary(0xbc),
  extend8: unary(0xc0),
  extend16: unary(0xc1),
};

export const i64 = {
  ...integerOps(0x50, 0x79),
  const: (value: number | bigint): Code =>
    prefix(
      0x42,
      typeof value === "number" ? signedLeb(value) : wideSignedLeb(BigInt.asIntN(64, value)),
    ),
  extend: unary(0xac),
  extendUnsigned: unary(0xad),
  saturate: unary([0xfc, 6]),
  reinterpret: unary(0xbd),
  extend8: unary(0xc2),
  extend16: unary(0xc3),
  extend32: unary(0xc4),
};

export const f32 = { ...floatOps(0x5b, 0x8b, 0xb2), reinterpret: unary(0xbe) };
export const f64 = { ...floatOps(0x61, 0x99, 0xb7), reinterpret: unary(0xbf) };

export function constant(type: ValueType, bits: bigint): Code {
  if (type === "f32") return [0x43, littleEndian(bits, 4)];
  if (type === "f64") return [0x44, littleEndian(bits, 8)];
  return (type === "i32" ? i32 : i64).const(bits);
}

/** The same bit pattern as another type. Narrow ones are the low half, sign-extended. */
export function recast(value: Code, from: ValueType, to: ValueType): Code {
  if (from === to) return value;
  if (from === "f32") return recast(i32.reinterpret(value), "i32", to);
  if (from === "f64") return recast(i64.reinterpret(value), "i64", to);
  if (to === "f32") return f32.reinterpret(recast(value, from, "i32"));
  if (to === "f64") return f64.reinterpret(recast(value, from, "i64"));
  return to === "i32" ? i32.wrap(value) : i64.extend(value);
}

/** An i64 plus a constant. */
export function plus(value: Code, amount: number): Code {
  return amount === 0 ? value : i64.add(value, i64.const(amount));
}

/** An unsigned i32 over a power of two. */
export function over(value: Code, divisor: number): Code {
  return i32.shr(value, i32.const(Math.log2(divisor)));
}
