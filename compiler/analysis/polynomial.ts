/** Sums of products of registers, in 64-bit arithmetic. An i32 register counts as sign-extended. */
import type { Reg } from "../ir/ir.ts";

export interface Term {
  readonly coefficient: bigint;
  /** In ascending order, and never empty. */
  readonly factors: readonly Reg[];
}

export class Polynomial {
  private constructor(
    readonly constant: bigint,
    /** Each product once, in a fixed order. */
    readonly terms: readonly Term[],
  ) {}

  static of(value: bigint | Reg): Polynomial {
    if (typeof value === "bigint") return new Polynomial(BigInt.asIntN(64, value), []);
    return new Polynomial(0n, [{ coefficient: 1n, factors: [value] }]);
  }

  get isConstant(): boolean {
    return this.terms.length === 0;
  }

  get isZero(): boolean {
    return this.isConstant && this.constant === 0n;
  }

  /** Equal for polynomials that differ at most in their constants. */
  get shape(): string {
    return this.terms.map(({ coefficient, factors }) => `${coefficient}*${factors}`).join("+");
  }

  plus(other: Polynomial): Polynomial {
    const constant = BigInt.asIntN(64, this.constant + other.constant);
    return new Polynomial(constant, addTerms(this.terms, other.terms));
  }

  times(other: Polynomial): Polynomial {
    if (this.isConstant) return other.scaled(this.constant);
    let product = this.scaled(other.constant);
    for (const { coefficient, factors } of other.terms) {
      const terms = [{ coefficient: this.constant, factors: [] }, ...this.terms].map((term) => ({
        coefficient: term.coefficient,
        factors: [...term.factors, ...factors].sort((x, y) => x - y),
      }));
      terms.sort((a, b) => compareProducts(a.factors, b.factors));
      product = product.plus(new Polynomial(0n, terms).multiplied(coefficient));
    }
    return product;
  }

  scaled(factor: bigint): Polynomial {
    return factor === 1n ? this : this.multiplied(factor);
  }

  private multiplied(factor: bigint): Polynomial {
    const terms: Term[] = [];
    for (const term of this.terms) {
      const coefficient = BigInt.asIntN(64, term.coefficient * factor);
      if (coefficient !== 0n) terms.push({ coefficient, factors: term.factors });
    }
    return new Polynomial(BigInt.asIntN(64, this.constant * factor), terms);
  }
}

/** Merges two ordered lists, adding like terms up. */
function addTerms(left: readonly Term[], right: readonly Term[]): readonly Term[] {
  if (left.length === 0 || right.length === 0) return left.length === 0 ? right : left;
  const sum: Term[] = [];
  let next = 0;
  for (const term of left) {
    let { coefficient } = term;
    for (let other = right[next]; other; other = right[++next]) {
      const order = compareProducts(other.factors, term.factors);
      if (order > 0) break;
      if (order < 0) sum.push(other);
      else coefficient = BigInt.asIntN(64, coefficient + other.coefficient);
    }
    if (coefficient !== 0n) sum.push({ coefficient, factors: term.factors });
  }
  return next < right.length ? sum.concat(right.slice(next)) : sum;
}

/** Products stand in the alphabetical order of their registers' numbers. */
function compareProducts(a: readonly Reg[], b: readonly Reg[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    if (a[i] !== b[i]) return `${a[i]}` < `${b[i]}` ? -1 : 1;
  }
  return a.length - b.length;
}
