/** `strtod` and `strtof`: text to the nearest float or double, by exact arithmetic. */
import {
  type FloatFormat,
  leadingExponent,
  nearest,
  type Ratio,
  scale,
  whole,
} from "./binary-float.ts";
import { toText } from "./guest.ts";
import { isSpace } from "./scan-input.ts";

interface Rounded {
  bits: bigint;
  /** Whether C reports `ERANGE`: the result overflowed, or is tiny and inexact. */
  outOfRange: boolean;
}

export interface ParsedFloat extends Rounded {
  /** The characters used; 0 if there was no number. */
  length: number;
}

const NUMBER = new RegExp(
  "^(?<sign>[+-]?)(?:" +
    "0x(?<hex>[\\da-f]+\\.?[\\da-f]*|\\.[\\da-f]+)(?:p(?<twos>[+-]?\\d+))?" +
    "|(?<decimal>\\d+\\.?\\d*|\\.\\d+)(?:e(?<tens>[+-]?\\d+))?" +
    "|(?<infinity>inf(?:inity)?)" +
    "|nan(?:\\((?<payload>\\w*)\\))?)",
  "i",
);

/** Past this many digits, all that matters is whether any is non-zero. */
const MAX_DIGITS = 800;
/** An exponent of either base that takes any such digits far out of range. */
const MAX_EXPONENT = 5000;
/** How much text must follow a number to be sure that it has ended. */
const LOOKAHEAD = 32;

/** Parses the number at the start of `text`. */
export function parseFloatText(text: string, format: FloatFormat): ParsedFloat {
  const match = NUMBER.exec(text);
  if (!match?.groups) return { bits: 0n, outOfRange: false, length: 0 };
  const { bits, outOfRange } = magnitudeOf(match.groups, format);
  const sign = match.groups.sign === "-" ? format.signBit : 0n;
  return { bits: bits | sign, outOfRange, length: match[0].length };
}

/** Parses a number after any white space, reading little more of `bytes` than it needs. */
export function parseFloatBytes(bytes: Uint8Array, format: FloatFormat): ParsedFloat {
  let start = 0;
  while (isSpace(bytes[start] ?? 0)) start++;
  for (let window = 2 * LOOKAHEAD; ; window *= 2) {
    const parsed = parseFloatText(toText(bytes.subarray(start, start + window)), format);
    if (parsed.length === 0) return parsed;
    if (parsed.length + LOOKAHEAD <= window) return { ...parsed, length: start + parsed.length };
  }
}

function magnitudeOf(parts: Partial<Record<string, string>>, format: FloatFormat): Rounded {
  const { hex, twos = "0", decimal, tens = "0", infinity, payload = "" } = parts;
  if (hex !== undefined) return round(exactValue(hex, 2, Number(twos)), format);
  if (decimal !== undefined) return round(exactValue(decimal, 10, Number(tens)), format);
  const fraction = infinity === undefined ? nanFraction(payload, format) : 0n;
  return { bits: format.infinity | fraction, outOfRange: false };
}

function nanFraction(payload: string, format: FloatFormat): bigint {
  const isNumber = /^(0x[\da-f]{1,16}|0[0-7]{1,21}|[1-9]\d{0,18})$/i.test(payload);
  const value = isNumber ? BigInt(payload.replace(/^0(?=\d)/, "0o")) : 0n;
  return BigInt.asUintN(format.fractionBits, value) | (1n << BigInt(format.fractionBits - 1));
}

/** The digits are hexadecimal when the exponent's base is 2. */
function exactValue(mantissa: string, base: 2 | 10, exponent: number): Ratio {
  const [integer = "", fraction = ""] = mantissa.split(".");
  const all = (integer + fraction).replace(/^0+/, "");
  const sticky = /[^0]/.test(all.slice(MAX_DIGITS)) ? "1" : "";
  const kept = all.slice(0, MAX_DIGITS) + sticky;
  const shift = (all.length - kept.length - fraction.length) * (base === 2 ? 4 : 1);
  const power = Math.max(-MAX_EXPONENT, Math.min(MAX_EXPONENT, exponent + shift));
  return scale(whole(BigInt(`${base === 2 ? "0x" : ""}0${kept}`)), base, power);
}

function round(value: Ratio, format: FloatFormat): Rounded {
  if (value.numerator === 0n) return { bits: 0n, outOfRange: false };
  const { fractionBits, minExponent, infinity } = format;
  const leading = leadingExponent(value, 2);
  const exponent = Math.max(leading, minExponent);
  const inUlps = scale(value, 2, fractionBits - exponent);
  // The significand's leading one adds itself to the exponent field, as does a carry out of it.
  const bits = (BigInt(exponent - minExponent) << BigInt(fractionBits)) + nearest(inUlps);
  if (bits >= infinity) return { bits: infinity, outOfRange: true };
  // x86 judges tininess after rounding to full precision.
  const tiny = leading < minExponent && nearest(scale(inUlps, 2, 1)) < 2n << BigInt(fractionBits);
  return { bits, outOfRange: tiny && inUlps.numerator % inUlps.denominator !== 0n };
}
