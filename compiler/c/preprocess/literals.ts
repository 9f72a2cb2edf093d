/** The values of integer, character and string literals. */
import { fail } from "../diagnostics.ts";
import { wrapInteger } from "../operators.ts";
import { decodeUtf8, encodeUtf8 } from "../source.ts";
import type { Token } from "./token.ts";

export interface IntegerLiteral {
  readonly value: bigint;
  readonly decimal: boolean;
  readonly unsigned: boolean;
  /** How many `l`s the suffix has. */
  readonly longs: number;
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/;

export function isFloatingLiteral({ text }: Token): boolean {
  return /^0x/i.test(text) ? /[.p]/i.test(text) : /[.e]/i.test(text);
}

export function integerLiteral(token: Token): IntegerLiteral {
  const [, digits, suffix = ""] = INTEGER.exec(token.text.toLowerCase()) ?? [];
  if (!digits) fail(token, `invalid integer constant '${token.text}'`);
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  if (value >> 64n) fail(token, "integer constant is too large for any type");
  const unsigned = suffix.includes("u");
  return { value, decimal: digits[0] !== "0", unsigned, longs: suffix.length - Number(unsigned) };
}

/** The `L`, `u` or `U` before a literal's quote. `u8` counts as no prefix. */
export function literalPrefix({ text }: Token): string {
  return /^[LuU]["']/.test(text) ? text.charAt(0) : "";
}

const ESCAPES: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  e: 27,
  E: 27,
};
const PIECE = /\\(?:([0-7]{1,3})|x([\da-fA-F]+)|(u[\da-fA-F]{4}|U[\da-fA-F]{8})|(.))|[^\\]+/gs;

/** A literal's code units, without a terminator: UTF-8, UTF-16 or UTF-32, as `prefix` says. */
export function codeUnits(token: Token, prefix = literalPrefix(token)): number[] {
  const bits = prefix === "" ? 8 : prefix === "u" ? 16 : 32;
  const units: number[] = [];
  const addBytes = (bytes: string) => {
    const text = bits === 8 ? bytes : decodeUtf8(bytes);
    if (bits === 32) for (const char of text) units.push(char.codePointAt(0) ?? 0);
    else for (let i = 0; i < text.length; i++) units.push(text.charCodeAt(i));
  };
  const body = token.text.slice(token.text.search(/["']/) + 1, -1);
  for (const [plain, octal, hex, universal, simple] of body.matchAll(PIECE)) {
    if (octal || hex) {
      units.push(Number(BigInt.asUintN(bits, BigInt(octal ? `0o${octal}` : `0x${hex}`))));
    } else if (universal) {
      const codePoint = Number.parseInt(universal.slice(1), 16);
      if (codePoint > 0x10ffff) fail(token, `\\${universal} is not a valid universal character`);
      addBytes(encodeUtf8(String.fromCodePoint(codePoint)));
    } else if (simple) {
      if ("xuU".includes(simple)) fail(token, `incomplete \\${simple} escape sequence`);
      units.push(ESCAPES[simple] ?? simple.charCodeAt(0));
    } else {
      addBytes(plain);
    }
  }
  return units;
}

/** The bytes of a narrow string literal, one to a character. */
export function stringBytes(token: Token): string {
  return codeUnits(token, "")
    .map((unit) => String.fromCharCode(unit))
    .join("");
}

export function characterValue(token: Token): bigint {
  const units = codeUnits(token).map(BigInt);
  const last = units.at(-1) ?? fail(token, "empty character constant");
  const prefix = literalPrefix(token);
  if (prefix) return wrapInteger(last, 32, prefix === "L");
  if (units.length === 1) return wrapInteger(last, 8, true);
  return units.reduce((packed, unit) => wrapInteger((packed << 8n) | unit, 32, true));
}
