/** Operations on polynomials whose factors are numbered unknowns. */
import { Polynomial, type Term } from "../polynomial.ts";

export interface Form {
  readonly value: Polynomial;
  /** No step on the way overflowed, so this is the value as a signed number. */
  readonly exact: boolean;
}

export const MAX_DEGREE = 4;
export const ZERO = Polynomial.of(0n);

export function minus(a: Polynomial, b: Polynomial | bigint): Polynomial {
  return a.plus(typeof b === "bigint" ? Polynomial.of(-b) : b.scaled(-1n));
}

export function unknownsOf({ terms }: Polynomial): number[] {
  const unknowns: number[] = [];
  for (const { factors } of terms) for (const factor of factors) unknowns.push(factor);
  return unknowns;
}

export function substitute(value: Polynomial, by: (unknown: number) => Polynomial): Polynomial {
  return sumOf(value.terms, by).plus(Polynomial.of(value.constant));
}

/** `value` as `unknown * quotient + remainder`, where the remainder is free of that unknown. */
export function divide(
  value: Polynomial,
  unknown: number,
): { quotient: Polynomial; remainder: Polynomial } {
  const lowered = value.terms
    .filter(({ factors }) => factors.includes(unknown))
    .map((term) => ({
      coefficient: term.coefficient,
      factors: term.factors.toSpliced(term.factors.indexOf(unknown), 1),
    }));
  const quotient = sumOf(lowered, Polynomial.of);
  return { quotient, remainder: minus(value, quotient.times(Polynomial.of(unknown))) };
}

/** The sum of the coefficients' magnitudes. */
export function weightOf({ constant, terms }: Polynomial): bigint {
  const entries = [constant, ...terms.map(({ coefficient }) => coefficient)];
  return entries.reduce((total, entry) => total + (entry < 0n ? -entry : entry), 0n);
}

function sumOf(terms: readonly Term[], by: (unknown: number) => Polynomial): Polynomial {
  let total = ZERO;
  for (const { coefficient, factors } of terms) {
    let product = Polynomial.of(coefficient);
    for (const factor of factors) product = product.times(by(factor));
    total = total.plus(product);
  }
  return total;
}
