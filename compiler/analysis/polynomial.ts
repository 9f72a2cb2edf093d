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

  /** Like terms are added up, and those without factors join the constant. */
  private static collect(terms: readonly Term[]): Polynomial {
    const sums = new Map<string, Term>();
    for (const { coefficient, factors } of terms) {
      const key = factors.join();
      const total = coefficient + (sums.get(key)?.coefficient ?? 0n);
      sums.set(key, { coefficient: BigInt.asIntN(64, total), factors });
    }
    const products = [...sums.keys()].sort().flatMap((key) => sums.get(key) ?? []);
    return new Polynomial(
      sums.get("")?.coefficient ?? 0n,
      products.filter(({ coefficient, factors }) => coefficient !== 0n && factors.length > 0),
    );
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
    return Polynomial.collect([...this.allTerms(), ...other.allTerms()]);
  }

  times(other: Polynomial): Polynomial {
    return Polynomial.collect(
      this.allTerms().flatMap((a) =>
        other.allTerms().map((b) => ({
          coefficient: a.coefficient * b.coefficient,
          factors: [...a.factors, ...b.factors].sort((x, y) => x - y),
        })),
      ),
    );
  }

  scaled(factor: bigint): Polynomial {
    return this.times(Polynomial.of(factor));
  }

  private allTerms(): Term[] {
    return [{ coefficient: this.constant, factors: [] }, ...this.terms];
  }
}
