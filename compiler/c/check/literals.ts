/** Gives literals their types and exact values. */
import { fail } from "../diagnostics.ts";
import {
  characterValue,
  codeUnits,
  integerLiteral,
  isFloatingLiteral,
  literalPrefix,
} from "../preprocess/literals.ts";
import type { Token } from "../preprocess/token.ts";
import type { Location } from "../source.ts";
import { type Constant, constant } from "./constants.ts";
import type { Expr } from "./tree.ts";
import {
  arrayOf,
  CHAR,
  DOUBLE,
  FLOAT,
  INT,
  type IntegerType,
  LONG,
  LONG_DOUBLE,
  LONG_LONG,
  UNSIGNED,
  UNSIGNED_LONG,
  UNSIGNED_LONG_LONG,
  UNSIGNED_SHORT,
} from "./types.ts";

const INTEGER_TYPES = [INT, UNSIGNED, LONG, UNSIGNED_LONG, LONG_LONG, UNSIGNED_LONG_LONG];
const WIDE_TYPES: Readonly<Record<string, IntegerType>> = {
  L: INT,
  u: UNSIGNED_SHORT,
  U: UNSIGNED,
};

export function numberConstant(token: Token): Constant {
  if (isFloatingLiteral(token)) return floatingConstant(token);
  const { value, decimal, unsigned, longs } = integerLiteral(token);
  const type = INTEGER_TYPES.slice(longs * 2).find(
    ({ signed, size }) =>
      (signed ? !unsigned : unsigned || !decimal) &&
      value >> BigInt(size * 8 - Number(signed)) === 0n,
  );
  return constant(type ?? UNSIGNED_LONG, value, token);
}

export function characterConstant(token: Token): Constant {
  return constant(WIDE_TYPES[literalPrefix(token)] ?? INT, characterValue(token), token);
}

/** Joins adjacent string literals. */
export function stringLiteral(tokens: readonly Token[], at: Location): Expr {
  const prefix = tokens.map(literalPrefix).find(Boolean) ?? "";
  const units: number[] = [];
  for (const token of tokens) for (const unit of codeUnits(token, prefix)) units.push(unit);
  return stringOf(units, at, WIDE_TYPES[prefix]);
}

export function stringOf(units: readonly number[], at: Location, element = CHAR): Expr {
  return { kind: "string", type: arrayOf(element, units.length + 1), at, units };
}

const DECIMAL = /^(\d*)\.?(\d*)(?:e([+-]?\d+))?([fl]?)$/;
const HEXADECIMAL = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([+-]?\d+)([fl]?)$/;
/** Far enough out that the result is zero or infinite, and near enough to compute quickly. */
const MAX_EXPONENT = 20_000;

function floatingConstant(token: Token): Constant {
  const text = token.text.toLowerCase();
  const hex = text.startsWith("0x");
  const match = (hex ? HEXADECIMAL : DECIMAL).exec(text);
  if (!match) {
    const imaginary = /[ij][fl]?$/.test(text);
    const invalid = `invalid floating constant '${token.text}'`;
    fail(token, imaginary ? "complex numbers are not supported" : invalid);
  }
  const [, whole = "", fraction = "", exponent = "0", suffix] = match;
  const type = suffix === "f" ? FLOAT : suffix === "l" ? LONG_DOUBLE : DOUBLE;
  if (!hex && type !== FLOAT) return constant(type, Number.parseFloat(text), token);

  const digits = BigInt(`${hex ? "0x" : ""}0${whole}${fraction}`);
  const scale = Number(exponent) - fraction.length * (hex ? 4 : 1);
  const power = (hex ? 2n : 10n) ** BigInt(Math.min(Math.abs(scale), MAX_EXPONENT));
  const [numerator, denominator] = scale < 0 ? [digits, power] : [digits * power, 1n];
  const [precision, leastExponent] = type === FLOAT ? [24, -149] : [53, -1074];
  return constant(type, roundRatio(numerator, denominator, precision, leastExponent), token);
}

/** Rounds once, to nearest and ties to even; going through a double would round a float twice. */
function roundRatio(
  numerator: bigint,
  denominator: bigint,
  precision: number,
  leastExponent: number,
): number {
  if (numerator === 0n) return 0;
  const magnitude = numerator.toString(2).length - denominator.toString(2).length;
  for (let exponent = Math.max(magnitude - precision, leastExponent); ; exponent++) {
    const top = numerator << BigInt(Math.max(-exponent, 0));
    const bottom = denominator << BigInt(Math.max(exponent, 0));
    const quotient = top / bottom;
    if (quotient >> BigInt(precision) !== 0n) continue;
    const excess = 2n * (top % bottom) - bottom;
    const roundsUp = excess > 0n || (excess === 0n && quotient % 2n === 1n);
    return Number(roundsUp ? quotient + 1n : quotient) * 2 ** exponent;
  }
}
