/** The `scanf` family, as glibc has it in the C locale. */
import { DOUBLE, FLOAT } from "./binary-float.ts";
import {
  copyText,
  type GuestMemory,
  integerSize,
  store,
  stringAt,
  toText,
  VariadicArguments,
  WORD_SIZE,
} from "./guest.ts";
import { parseFloatText } from "./parse-float.ts";
import { END, isSpace, type ScanInput } from "./scan-input.ts";

/** A directive or one other character. Groups: position, `*`, width, modifier, conversion. */
const TOKEN =
  /%(?:([1-9]\d{0,3})\$)?(\*?)(\d*)(hh|ll|[hlLqjzt]?)(\[\^\]?[^\]]*\]|\[\]?[^\]]*\]|.?)|./gs;

/** A converted field: the bits of a number and their size, or text with any terminator. */
type Value = { bits: bigint; size: number } | string;

const INTEGER_BASES: Partial<Record<string, number>> = { d: 10, u: 10, i: 0, o: 8, x: 16, X: 16 };
const SIGN = /[+-]/;
const DECIMAL_DIGIT = /\d/;
const HEX_DIGIT = /[\da-f]/i;
/** With this many significant digits, an integer overflows in every base. */
const OVERFLOWING_DIGITS = 24;

/** Does what `vfscanf` does with the format and `va_list` at these addresses. */
export function scan(
  memory: GuestMemory,
  input: ScanInput,
  formatAddress: bigint,
  list: bigint,
): number {
  const args = new VariadicArguments(memory, list);
  let assigned = 0;
  for (const match of toText(stringAt(memory, formatAddress)).matchAll(TOKEN)) {
    const [token, position, suppress, width, modifier = "", conversion] = match;
    const target = () => args.take(position === undefined ? undefined : Number(position));
    if (isSpace(token.charCodeAt(0))) {
      input.skipSpace();
      continue;
    }
    if (conversion === "n") {
      if (!suppress) store(memory, target(), BigInt(input.consumed), integerSize(modifier));
      continue;
    }
    if (conversion !== undefined && !/^[c[]/.test(conversion)) input.skipSpace();
    if (input.peek() === END) return assigned === 0 ? END : assigned;
    if (conversion === undefined || conversion === "%") {
      if (input.peek() !== token.charCodeAt(0)) break;
      input.consumed++;
      continue;
    }
    const limit = Number(width) || (conversion === "c" ? 1 : Infinity);
    const value = input.field(limit, () => convert(input, conversion, modifier));
    if (value === undefined) break;
    if (suppress) continue;
    if (typeof value === "string") copyText(value, memory.bytes(target(), value.length));
    else store(memory, target(), value.bits, value.size);
    assigned++;
  }
  return assigned;
}

/** Returns `undefined` if the input does not match. */
function convert(input: ScanInput, conversion: string, modifier: string): Value | undefined {
  const base = INTEGER_BASES[conversion];
  if (base !== undefined) {
    return integer(input, base, "di".includes(conversion), integerSize(modifier));
  }
  if (/^[aefg]$/i.test(conversion)) {
    const format = integerSize(modifier) === WORD_SIZE ? DOUBLE : FLOAT;
    const { bits, length } = parseFloatText(floatText(input), format);
    return length === 0 ? undefined : { bits, size: format.bytes };
  }
  if (conversion === "p") return pointer(input);
  const text = characters(input, conversion);
  if (text === "") return undefined;
  const terminated = conversion === "c" ? text : `${text}\0`;
  return modifier === "l" ? terminated.replace(/./gs, "$&\0\0\0") : terminated;
}

function characters(input: ScanInput, conversion: string): string {
  if (conversion === "c") return input.takeAll(/./s);
  if (conversion === "s") return input.takeAll(/[^ \t-\r]/);
  return conversion.length > 2 ? input.takeAll(scanSet(conversion.slice(1, -1))) : "";
}

/** The characters that `%[set]` accepts. */
function scanSet(set: string): RegExp {
  const negated = set.startsWith("^");
  const members = negated ? set.slice(1) : set;
  const escaped = (i: number) => `\\x${members.charCodeAt(i).toString(16).padStart(2, "0")}`;
  let pattern = negated ? "^" : "";
  for (let i = 0; i < members.length; i++) {
    // At either end a neighbour's code is NaN, which leaves the hyphen an ordinary member.
    const isRange = members[i] === "-" && members.charCodeAt(i - 1) <= members.charCodeAt(i + 1);
    pattern += isRange ? `${escaped(i - 1)}-${escaped(i + 1)}` : escaped(i);
  }
  return new RegExp(`[${pattern}]`);
}

/** Converts as `strtol` or `strtoul` would; base 0 is chosen by the prefix. */
function integer(input: ScanInput, base: number, signed: boolean, size: number): Value | undefined {
  const negative = input.take(SIGN) === "-";
  const zero = input.take(/0/);
  const hex =
    (zero !== "" && (base === 0 || base === 16) && input.take(/x/i) !== "") || base === 16;
  const octal = !hex && (base === 8 || (base === 0 && zero !== ""));
  const digits = zero + input.takeAll(hex ? HEX_DIGIT : octal ? /[0-7]/ : DECIMAL_DIGIT);
  // glibc looks at the next character even when the digits fill their width.
  input.peekPastField();
  if (digits === "") return undefined;
  const significant = digits.replace(/^0+/, "").slice(0, OVERFLOWING_DIGITS);
  const magnitude = BigInt(`${hex ? "0x" : octal ? "0o" : ""}0${significant}`);
  const largest = signed ? (1n << 63n) - (negative ? 0n : 1n) : (1n << 64n) - 1n;
  if (magnitude > largest) return { bits: largest, size };
  return { bits: negative ? -magnitude : magnitude, size };
}

function pointer(input: ScanInput): Value | undefined {
  const nil = [/\(/, /n/i, /i/i, /l/i, /\)/];
  if (input.room < nil.length || input.peek() !== "(".charCodeAt(0)) {
    return integer(input, 16, false, WORD_SIZE);
  }
  return nil.every((character) => input.take(character))
    ? { bits: 0n, size: WORD_SIZE }
    : undefined;
}

/** Consumes the longest text that could begin a number, so `1e+` goes whole and reads as 1. */
function floatText(input: ScanInput): string {
  const sign = input.take(SIGN);
  if (input.take(/n/i)) return expectWord(input, "an") ? `${sign}nan` : "";
  if (input.take(/i/i)) {
    const matches = expectWord(input, "nf") && (!input.take(/i/i) || expectWord(input, "nity"));
    return matches ? `${sign}inf` : "";
  }
  const zero = input.take(/0/);
  const x = zero && input.room > 1 ? input.take(/x/i) : "";
  const digit = x ? HEX_DIGIT : DECIMAL_DIGIT;
  const mantissa = (x ? "" : zero) + input.takeAll(digit) + input.take(/\./) + input.takeAll(digit);
  if (mantissa === "") return "";
  const letter = mantissa === "." ? "" : input.take(x ? /p/i : /e/i);
  const exponent = letter && letter + input.take(SIGN) + input.takeAll(DECIMAL_DIGIT);
  return sign + (x && "0x") + mantissa + exponent;
}

/** Matches in either case. Like glibc, it consumes the first character that differs. */
function expectWord(input: ScanInput, word: string): boolean {
  return [...word].every((letter) => input.take(/./s).toLowerCase() === letter);
}
