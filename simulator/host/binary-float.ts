/** IEEE 754 formats, and the exact arithmetic that conversion to and from text needs. */

export interface FloatFormat {
  readonly bytes: number;
  readonly fractionBits: number;
  /** The exponent of the smallest normal number. */
  readonly minExponent: number;
  readonly infinity: bigint;
  readonly signBit: bigint;
}

export const FLOAT: FloatFormat = {
  bytes: 4,
  fractionBits: 23,
  minExponent: -126,
  infinity: 0xffn << 23n,
  signBit: 1n << 31n,
};

export const DOUBLE: FloatFormat = {
  bytes: 8,
  fractionBits: 52,
  minExponent: -1022,
  infinity: 0x7ffn << 52n,
  signBit: 1n << 63n,
};

/** An exact non-negative number. */
export interface Ratio {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

export const whole = (numerator: bigint): Ratio => ({ numerator, denominator: 1n });

/** Multiplies by `base` to the power of `exponent`. */
export function scale({ numerator, denominator }: Ratio, base: 2 | 10, exponent: number): Ratio {
  const count = BigInt(Math.abs(exponent));
  const factor = base === 2 ? 1n << count : 10n ** count;
  return exponent >= 0
    ? { numerator: numerator * factor, denominator }
    : { numerator, denominator: denominator * factor };
}

/** The nearest integer, with ties to even. */
export function nearest({ numerator, denominator }: Ratio): bigint {
  const quotient = numerator / denominator;
  const twiceRest = 2n * (numerator - quotient * denominator);
  const up = twiceRest > denominator || (twiceRest === denominator && (quotient & 1n) === 1n);
  return up ? quotient + 1n : quotient;
}

/** The exponent of a positive number's leading digit. */
export function leadingExponent(value: Ratio, base: 2 | 10): number {
  const estimate = value.numerator.toString(base).length - value.denominator.toString(base).length;
  const { numerator, denominator } = scale(value, base, -estimate);
  return numerator >= denominator ? estimate : estimate - 1;
}
