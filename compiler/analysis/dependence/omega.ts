/**
 * Decides whether linear inequalities have a solution in integers (Pugh, "The Omega Test: a Fast and
 * Practical Integer Programming Algorithm for Dependence Analysis"). Equalities are solved first,
 * then variables are projected away one by one. The worst case is exponential, so work is counted.
 */
import { at } from "../../ir/support.ts";
import { commonDivisor, floorDivide, Inequality } from "./inequality.ts";

/** `row[0] + row[1] * x1 + row[2] * x2 + ...`. The rows of one problem are equally long. */
export type Row = readonly bigint[];

/** The work that a series of questions may still take, in rows handled. */
export class Effort {
  constructor(private left: number) {}

  get exhausted(): boolean {
    return this.left < 0;
  }

  /** Whether there was that much left. */
  spend(rows: number): boolean {
    this.left -= rows;
    return !this.exhausted;
  }
}

/** `isFeasible` for rows that are written out in full. */
export function isSatisfiable(rows: readonly Row[], effort: Effort): boolean {
  const sparse = rows.map((row) => {
    const entries = row.map((coefficient, column) => ({ column, coefficient })).slice(1);
    return new Inequality(
      at(row, 0),
      entries.filter(({ coefficient }) => coefficient !== 0n),
    );
  });
  return isFeasible(sparse, effort);
}

/** False only if no integers make every row zero or more; exact unless `effort` runs out. */
export function isFeasible(rows: readonly Inequality[], effort: Effort): boolean {
  if (!effort.spend(rows.length + 1)) return true;
  const tight = new Directions();
  for (const row of rows) {
    if (row.entries.length > 0) tight.add(row.inLowestTerms());
    else if (row.constant < 0n) return false;
  }
  // Opposite rows may show a contradiction, or an equality.
  let equality: Inequality | undefined;
  for (const row of tight.rows) {
    const opposite = tight.oppositeOf(row);
    if (!opposite) continue;
    const width = row.constant + opposite.constant;
    if (width < 0n) return false;
    if (width === 0n) equality ??= row;
  }
  if (equality) return isFeasibleWith(equality, tight.rows, effort);
  const column = cheapestVariable(tight.rows);
  return column === undefined || project(column, tight.rows, effort);
}

export function gcd(values: Iterable<bigint>): bigint {
  let divisor = 0n;
  for (const value of values) divisor = commonDivisor(divisor, value);
  return divisor;
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** Keeps the strictest of parallel rows. */
class Directions {
  readonly rows: Inequality[] = [];
  /** By a row's direction or, if another row has that number, by the next that is free. */
  private readonly places = new Map<number, number>();

  add(row: Inequality): void {
    for (let key = row.direction; ; key++) {
      const place = this.places.get(key);
      if (place === undefined) {
        this.places.set(key, this.rows.push(row) - 1);
        return;
      }
      const rival = at(this.rows, place);
      if (!rival.isParallel(row, false)) continue;
      if (row.constant < rival.constant) this.rows[place] = row;
      return;
    }
  }

  oppositeOf(row: Inequality): Inequality | undefined {
    for (let key = (0 - row.direction) | 0; ; key++) {
      const place = this.places.get(key);
      const other = place === undefined ? undefined : this.rows[place];
      if (!other || other.isParallel(row, true)) return other;
    }
  }
}

/** Euclid's algorithm on the columns changes variables until the equality can be solved for one. */
function isFeasibleWith(
  equality: Inequality,
  rows: readonly Inequality[],
  effort: Effort,
): boolean {
  if (equality.constant % equality.divisor !== 0n) return false;
  const reduced = equality.inLowestTerms();
  const { column, coefficient: unit } = reduced.entries.reduce((best, entry) =>
    magnitude(entry.coefficient) < magnitude(best.coefficient) ? entry : best,
  );
  if (magnitude(unit) === 1n) return isFeasible(substitute(rows, column, reduced, -unit), effort);
  if (!effort.spend(rows.length)) return true;
  const quotients = reduced.divided(unit, reduced.constant / unit, column);
  const changed = substitute(rows, column, quotients, -1n);
  return isFeasibleWith(reduced.combined(1n, quotients, -unit), changed, effort);
}

/** Adds `sign * addend` to each row, as many times as the row has the variable. */
function substitute(rows: readonly Inequality[], column: number, addend: Inequality, sign: bigint) {
  const results: Inequality[] = [];
  for (const row of rows) {
    const times = row.coefficientOf(column);
    results.push(times === undefined ? row : row.combined(1n, addend, times * sign));
  }
  return results;
}

/** How many rows bound a variable on each side, and how many of them have a factor other than 1. */
interface Tally {
  lower: number;
  upper: number;
  steepLower: number;
  steepUpper: number;
}

/** One that can be projected exactly, if there is any, and then one that makes the fewest rows. */
function cheapestVariable(rows: readonly Inequality[]): number | undefined {
  const tallies: Tally[] = [];
  for (const { entries } of rows) {
    for (const { column, coefficient } of entries) {
      while (tallies.length <= column)
        tallies.push({ lower: 0, upper: 0, steepLower: 0, steepUpper: 0 });
      const tally = tallies[column] as Tally;
      if (coefficient > 0n) {
        tally.lower++;
        if (coefficient !== 1n) tally.steepLower++;
      } else {
        tally.upper++;
        if (coefficient !== -1n) tally.steepUpper++;
      }
    }
  }
  let best: { column: number; exact: boolean; growth: number } | undefined;
  for (let column = 1; column < tallies.length; column++) {
    const { lower, upper, steepLower, steepUpper } = tallies[column] as Tally;
    if (lower + upper === 0) continue;
    const exact = steepLower === 0 || steepUpper === 0;
    const growth = lower * upper - lower - upper;
    if (!best || (exact === best.exact ? growth < best.growth : exact))
      best = { column, exact, growth };
  }
  return best?.column;
}

/** A row that bounds a variable, and the size of the variable's coefficient there. */
interface Bound {
  readonly row: Inequality;
  readonly factor: bigint;
}

/** The real shadow holds every solution, and the dark shadow only solutions. */
function project(column: number, rows: readonly Inequality[], effort: Effort): boolean {
  const others: Inequality[] = [];
  const lower: Bound[] = [];
  const upper: Bound[] = [];
  for (const row of rows) {
    const coefficient = row.coefficientOf(column);
    if (coefficient === undefined) others.push(row);
    else (coefficient > 0n ? lower : upper).push({ row, factor: magnitude(coefficient) });
  }
  if (!effort.spend(lower.length * upper.length)) return true;
  const shadow = (dark: boolean): Inequality[] => {
    const projected = others.slice();
    for (const { row: below, factor: a } of lower) {
      for (const { row: above, factor: b } of upper) {
        const real = below.combined(b, above, a);
        projected.push(dark ? real.shifted(-(a - 1n) * (b - 1n)) : real);
      }
    }
    return projected;
  };
  if (!isFeasible(shadow(false), effort)) return false;
  // Then an integer lies between the bounds wherever a real number does.
  if (lower.every(hasUnitFactor) || upper.every(hasUnitFactor)) return true;
  return isFeasible(shadow(true), effort) || hasSplinter(lower, upper, rows, effort);
}

function hasUnitFactor({ factor }: Bound): boolean {
  return factor === 1n;
}

/** A solution outside the dark shadow lies close to one of the lower bounds. */
function hasSplinter(
  lower: readonly Bound[],
  upper: readonly Bound[],
  rows: readonly Inequality[],
  effort: Effort,
): boolean {
  const { factor: steepest } = upper.reduce((a, b) => (b.factor > a.factor ? b : a));
  return lower.some(({ row, factor }) => {
    const farthest = floorDivide(factor * steepest - factor - steepest, steepest);
    for (let gap = 0n; gap <= farthest; gap++) {
      if (!effort.spend(1) || isFeasibleWith(row.shifted(-gap), rows, effort)) return true;
    }
    return false;
  });
}
