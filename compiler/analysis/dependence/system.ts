/**
 * Conjunctions of polynomial inequalities, put to the Omega test. Each product counts as a variable
 * of its own, which loses solutions of none and is exact where there are no products.
 */
import { at } from "../../ir/support.ts";
import { divide, minus } from "../evolution/algebra.ts";
import { Polynomial } from "../polynomial.ts";
import { type Entry, Inequality } from "./inequality.ts";
import { type Effort, gcd, isFeasible } from "./omega.ts";

/** Polynomials that are all zero or more. */
export type System = readonly Polynomial[];

/** Systems of which at least one holds. */
export type Cases = readonly System[];

export function isZero(value: Polynomial): System {
  return [value, value.scaled(-1n)];
}

/** False only if the system has no solution, whichever of its cases each entry of `splits` takes. */
export function mayHold(system: System, splits: readonly Cases[], effort: Effort): boolean {
  return Conjunction.EMPTY.and(system).mayHold(splits, effort);
}

/** A system in the solver's form, which the systems that extend it share. */
export class Conjunction {
  static readonly EMPTY = new Conjunction([], []);

  private constructor(
    /** The factors of each column, from the first. */
    private readonly products: readonly (readonly number[])[],
    private readonly rows: readonly Inequality[],
  ) {}

  and(system: System): Conjunction {
    const products = this.products.slice();
    const rows = this.rows.slice();
    for (const { constant, terms } of system) {
      const entries: Entry[] = [];
      for (const { coefficient, factors } of terms) {
        const entry = { column: columnOf(factors, products), coefficient };
        let place = entries.push(entry) - 1;
        for (; place > 0 && (entries[place - 1] as Entry).column > entry.column; place--) {
          entries[place] = entries[place - 1] as Entry;
        }
        entries[place] = entry;
      }
      rows.push(new Inequality(constant, entries));
    }
    return new Conjunction(products, rows);
  }

  /** As `mayHold`, for the splits from `first` on. */
  mayHold(splits: readonly Cases[], effort: Effort, first = 0): boolean {
    if (!isFeasible(this.rows, effort)) return false;
    if (first === splits.length) return true;
    return at(splits, first).some((taken) => this.and(taken).mayHold(splits, effort, first + 1));
  }
}

/** Adds one for a new product. */
function columnOf(factors: readonly number[], products: (readonly number[])[]): number {
  let column = 1;
  for (const known of products) {
    let same = known.length === factors.length;
    for (let i = 0; same && i < known.length; i++) same = known[i] === factors[i];
    if (same) return column;
    column++;
  }
  return products.push(factors);
}

/** The part of `system` that is linked to `subjects` through shared unknowns. */
export function relevantTo(subjects: readonly Polynomial[], system: System): System {
  const linked = unknownsAmong(subjects);
  const chosen = new Set<Polynomial>();
  for (let before = -1; chosen.size > before; ) {
    before = chosen.size;
    for (const value of system) {
      if (chosen.has(value) || !mentions(value, linked)) continue;
      chosen.add(value);
      unknownsAmong([value], linked);
    }
  }
  return [...chosen];
}

/** Adds to `unknowns`, if that is given. */
export function unknownsAmong(values: readonly Polynomial[], unknowns = new Set<number>()) {
  for (const { terms } of values) {
    for (const { factors } of terms) for (const factor of factors) unknowns.add(factor);
  }
  return unknowns;
}

function mentions({ terms }: Polynomial, unknowns: ReadonlySet<number>): boolean {
  for (const { factors } of terms)
    for (const factor of factors) if (unknowns.has(factor)) return true;
  return false;
}

/**
 * Takes a linearised subscript apart (after Maslov, "Delinearization"). In `length * rows + column`,
 * either `rows` is zero or the product is at least a whole row long, which bounds on the column can
 * then contradict. Returns those cases, and the column that is left when no product remains.
 */
export function delinearise(
  value: Polynomial,
  isLength: (unknown: number) => boolean,
): { splits: Cases[]; column: Polynomial } {
  if (value.terms.every(({ factors }) => factors.length === 1))
    return { splits: [], column: value };
  const factors = value.terms.flatMap((term) => (term.factors.length > 1 ? term.factors : []));
  const merit = (unknown: number): number =>
    factors.filter((other) => other === unknown).length + (isLength(unknown) ? factors.length : 0);
  const chosen = factors.reduce((a, b) => (merit(b) > merit(a) ? b : a));
  const { quotient, remainder } = divide(value, chosen);
  const unit = gcd([quotient.constant, ...quotient.terms.map(({ coefficient }) => coefficient)]);
  const length = Polynomial.of(chosen);
  const product = length.times(quotient);
  const cases = [[...isZero(quotient), ...isZero(product)]];
  for (const rowSign of [1n, -1n]) {
    for (const lengthSign of [1n, -1n]) {
      const [rows, size] = [quotient.scaled(rowSign), length.scaled(lengthSign)];
      cases.push([minus(rows, unit), size, minus(rows.times(size), size.scaled(unit))]);
    }
  }
  const rest = delinearise(remainder, isLength);
  const splits = [cases, ...delinearise(quotient, isLength).splits, ...rest.splits];
  return { splits, column: rest.column };
}
