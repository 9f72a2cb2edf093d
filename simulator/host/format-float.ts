/** The digits of `%f`, `%e`, `%g` and `%a`, from exact arithmetic. Signs and padding come later. */
import { DOUBLE, leadingExponent, nearest, type Ratio, scale, whole } from "./binary-float.ts";

/** No double has a non-zero digit further than this from the point, or from its first digit. */
const MAX_DIGITS = 1074;
const DEFAULT_PRECISION = 6;
const HEX_DIGITS = DOUBLE.fractionBits / 4;
const HIDDEN_BIT = 1n << BigInt(DOUBLE.fractionBits);

interface Digits {
  integer: string;
  fraction: string;
  /** The exponent with its letter, or "". */
  suffix: string;
}

/**
 * Formats the bits of a finite double whose sign is clear. `style` is f, e, g or a; `alternate` is
 * the `#` flag.
 */
export function formatMagnitude(
  bits: bigint,
  style: string,
  precision: number | undefined,
  alternate: boolean,
): string {
  const { integer, fraction, suffix } = digitsOf(bits, style, precision);
  const trim = style === "g" ? !alternate : style === "a" && precision === undefined;
  const shown = trim ? fraction.slice(0, MAX_DIGITS).replace(/0+$/, "") : fraction;
  return integer + (shown !== "" || alternate ? "." : "") + shown + suffix;
}

function digitsOf(bits: bigint, style: string, precision: number | undefined): Digits {
  const biased = Number(bits / HIDDEN_BIT);
  const significand = (bits % HIDDEN_BIT) + (biased === 0 ? 0n : HIDDEN_BIT);
  const exponent = bits === 0n ? 0 : Math.max(biased - 1, 0) + DOUBLE.minExponent;
  if (style === "a") return hexadecimal(significand, exponent, precision ?? HEX_DIGITS);
  const value = scale(whole(significand), 2, exponent - DOUBLE.fractionBits);
  const places = precision ?? DEFAULT_PRECISION;
  if (style === "f") return fixed(value, places);
  return style === "e" ? scientific(value, places) : general(value, Math.max(places, 1));
}

function fixed(value: Ratio, places: number): Digits {
  const exact = Math.min(places, MAX_DIGITS);
  const digits = String(nearest(scale(value, 10, exact))).padStart(exact + 1, "0");
  const point = digits.length - exact;
  const fraction = digits.slice(point).padEnd(places, "0");
  return { integer: digits.slice(0, point), fraction, suffix: "" };
}

function scientific(value: Ratio, places: number): Digits & { exponent: number } {
  const leading = value.numerator === 0n ? 0 : leadingExponent(value, 10);
  const { integer, fraction } = fixed(scale(value, 10, -leading), places);
  // Rounding may carry 9.99 up to 10.00.
  const exponent = leading + integer.length - 1;
  return { integer: integer.charAt(0), fraction, suffix: `e${signed(exponent, 2)}`, exponent };
}

function general(value: Ratio, significant: number): Digits {
  const digits = scientific(value, significant - 1);
  const { exponent } = digits;
  // When rounding alone makes a number too long for `%f`, glibc drops the zeros that `#` would keep.
  if (exponent === significant && leadingExponent(value, 10) < exponent) {
    return { ...digits, fraction: "" };
  }
  return exponent < -4 || exponent >= significant
    ? digits
    : fixed(value, significant - 1 - exponent);
}

function hexadecimal(significand: bigint, exponent: number, places: number): Digits {
  const exact = Math.min(places, HEX_DIGITS);
  const rounded = nearest(scale(whole(significand), 2, 4 * (exact - HEX_DIGITS)));
  const digits = rounded.toString(16).padStart(exact + 1, "0");
  const fraction = digits.slice(1).padEnd(places, "0");
  return { integer: digits.charAt(0), fraction, suffix: `p${signed(exponent, 1)}` };
}

function signed(exponent: number, width: number): string {
  return (exponent < 0 ? "-" : "+") + String(Math.abs(exponent)).padStart(width, "0");
}
