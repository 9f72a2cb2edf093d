/**
 * Integer operations that cannot overflow. Each value carries a bound, so arithmetic stays signed
 * where that is safe, and is widened or made unsigned where it is not.
 */
import type { Place } from "./scope.ts";
import { I32, I64, integerType, type Type } from "./types.ts";

export interface Value {
  readonly text: string;
  /** After the integer promotions. */
  readonly type: Type;
  /** Its magnitude is at most 2 to this power. */
  readonly bits: number;
}

export function read({ text, type }: Place): Value {
  const bits = type.width - Number(type.kind === "signed");
  return { text, type: type.width < I32.width ? I32 : type, bits };
}

export function small(text: string, most: number): Value {
  return { text, type: I32, bits: Math.ceil(Math.log2(Math.abs(most) + 1)) };
}

export function literal(value: number): Value {
  return small(value < 0 ? `(${value})` : `${value}`, value);
}

export function cast(value: Value, type: Type): Value {
  const converted = read({ text: `(${type.name})${value.text}`, type });
  const fits = type.kind === "signed" && value.bits < converted.bits;
  return fits ? { ...converted, bits: value.bits } : converted;
}

export function arithmetic(a: Value, operator: "+" | "-" | "*", b: Value, widen: boolean): Value {
  const bits = operator === "*" ? a.bits + b.bits : Math.max(a.bits, b.bits) + 1;
  const type = commonType(a, b);
  if (type.kind === "unsigned" || bits < type.width - 1) return combined(a, operator, b, bits);
  const safer = widen && bits < I64.width - 1 ? I64 : integerType(false, type.width);
  return combined(cast(a, safer), operator, b, bits);
}

export function bitwise(a: Value, operator: "&" | "|" | "^", b: Value): Value {
  return combined(a, operator, b, Math.max(a.bits, b.bits) + 1);
}

/** The divisor must be neither 0 nor -1. */
export function divided(a: Value, operator: "/" | "%", divisor: Value): Value {
  return combined(a, operator, divisor, a.bits);
}

/** The count must be below the width of `a`'s type. */
export function shifted(a: Value, operator: "<<" | ">>", count: string): Value {
  const operand = operator === "<<" ? cast(a, integerType(false, a.type.width)) : a;
  return { ...operand, text: `(${operand.text} ${operator} ${count})` };
}

export function masked(value: Value, mask: number): Value {
  return small(`(${cast(value, I32).text} & ${mask})`, mask);
}

export function selected(condition: string, a: Value, b: Value): Value {
  const text = `(${condition} ? ${a.text} : ${b.text})`;
  return bounded(text, commonType(a, b), Math.max(a.bits, b.bits));
}

function combined(a: Value, operator: string, b: Value, bits: number): Value {
  return bounded(`(${a.text} ${operator} ${b.text})`, commonType(a, b), bits);
}

/** A negative operand may make an unsigned result as large as its type allows. */
function bounded(text: string, type: Type, bits: number): Value {
  const whole = read({ text, type });
  return type.kind === "signed" ? { ...whole, bits: Math.min(bits, whole.bits) } : whole;
}

function commonType({ type: a }: Value, { type: b }: Value): Type {
  if (a.width !== b.width) return a.width > b.width ? a : b;
  return a.kind === "unsigned" ? a : b;
}
