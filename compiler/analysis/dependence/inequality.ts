/** The rows of the Omega test. Most name few of the variables, and many pass through it unchanged. */

export interface Entry {
  /** The variable, from 1. */
  readonly column: number;
  readonly coefficient: bigint;
}

/** A constant plus multiples of variables, which is to be zero or more. */
export class Inequality {
  /** Equal for rows with the same entries, and opposite for those with opposite ones. */
  readonly direction: number;
  private reduced: Inequality | undefined = undefined;

  /** The entries are in order of column, and none is zero. */
  constructor(
    readonly constant: bigint,
    readonly entries: readonly Entry[],
  ) {
    let direction = 0;
    for (const { column, coefficient } of entries) {
      direction = (direction + Math.imul(Number(coefficient), scatter(column))) | 0;
    }
    this.direction = direction;
  }

  coefficientOf(column: number): bigint | undefined {
    for (const entry of this.entries) if (entry.column === column) return entry.coefficient;
    return undefined;
  }

  /** The greatest that divides all the entries. */
  get divisor(): bigint {
    let divisor = 0n;
    for (const { coefficient } of this.entries) {
      if (coefficient === 1n || coefficient === -1n) return 1n;
      divisor = commonDivisor(divisor, coefficient);
    }
    return divisor;
  }

  /** It has the same integer solutions. */
  inLowestTerms(): Inequality {
    if (this.reduced) return this.reduced;
    const { divisor } = this;
    this.reduced = divisor > 1n ? this.divided(divisor, floorDivide(this.constant, divisor)) : this;
    return this.reduced;
  }

  /** The entries' quotients, rounded towards zero, with a new constant. */
  divided(divisor: bigint, constant: bigint, omitted = 0): Inequality {
    const entries: Entry[] = [];
    for (const entry of this.entries) {
      const coefficient = entry.column === omitted ? 0n : entry.coefficient / divisor;
      if (coefficient !== 0n) entries.push({ column: entry.column, coefficient });
    }
    return new Inequality(constant, entries);
  }

  shifted(amount: bigint): Inequality {
    return new Inequality(this.constant + amount, this.entries);
  }

  /** `times * this + otherTimes * other`, where neither factor is zero. */
  combined(times: bigint, other: Inequality, otherTimes: bigint): Inequality {
    const own = times === 1n ? this.entries : scaled(this.entries, times);
    const entries: Entry[] = [];
    let next = 0;
    for (const { column, coefficient: part } of other.entries) {
      let coefficient = part * otherTimes;
      for (; next < own.length; next++) {
        const entry = own[next];
        if (!entry || entry.column > column) break;
        if (entry.column < column) entries.push(entry);
        else coefficient += entry.coefficient;
      }
      if (coefficient !== 0n) entries.push({ column, coefficient });
    }
    for (; next < own.length; next++) entries.push(own[next] as Entry);
    return new Inequality(this.constant * times + other.constant * otherTimes, entries);
  }

  /** Whether its entries are the other's or, if `opposite`, their negatives. */
  isParallel(other: Inequality, opposite: boolean): boolean {
    if (this.entries.length !== other.entries.length) return false;
    let place = 0;
    for (const { column, coefficient } of this.entries) {
      const twin = other.entries[place++];
      if (twin?.column !== column) return false;
      if (twin.coefficient !== (opposite ? -coefficient : coefficient)) return false;
    }
    return true;
  }
}

function scatter(column: number): number {
  const mixed = Math.imul(column, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) | 1;
}

function scaled(entries: readonly Entry[], times: bigint): Entry[] {
  const products: Entry[] = [];
  for (const { column, coefficient } of entries) {
    products.push({ column, coefficient: coefficient * times });
  }
  return products;
}

export function commonDivisor(a: bigint, b: bigint): bigint {
  let divisor = a;
  for (let value = b; value !== 0n; ) {
    const remainder = divisor % value;
    divisor = value;
    value = remainder;
  }
  return divisor < 0n ? -divisor : divisor;
}

export function floorDivide(value: bigint, by: bigint): bigint {
  const quotient = value / by;
  return value < 0n !== by < 0n && value % by !== 0n ? quotient - 1n : quotient;
}
