/** Real numbers as fixed-point BigInts, with enough bits to reduce any double modulo pi. */

export const BITS = 1400n;
export const ONE = 1n << BITS;

export const ratio = (a: number, b = 1) => (BigInt(a) * ONE) / BigInt(b);
export const times = (a: bigint, b: bigint) => (a * b) / ONE;
export const over = (a: bigint, b: bigint) => (a * ONE) / b;

/** The nearest multiple of 2^-places. */
export function roundTo(x: bigint, places: number) {
  const shift = BITS - BigInt(places);
  return ((x + (1n << (shift - 1n))) >> shift) << shift;
}

/** The nearest double. Every value here that is not zero is far above 2^-400. */
export const toDouble = (x: bigint) => Number(x / (ONE >> 500n)) / Number(1n << 500n);
export const fromDouble = (x: number) => BigInt(x * Number(1n << 500n)) * (ONE >> 500n);

/** Sums first, next(first, 1), next(that, 2) ..., each divided by divisor(n), until they vanish. */
function series(
  first: bigint,
  next: (term: bigint, n: bigint) => bigint,
  divisor = (_n: bigint) => 1n,
) {
  let sum = 0n;
  for (let n = 0n, term = first; term !== 0n; term = next(term, ++n)) sum += term / divisor(n);
  return sum;
}

export const exp = (x: bigint) => series(ONE, (term, n) => times(term, x) / n);

export function sin(x: bigint) {
  const square = times(x, x);
  return series(x, (term, n) => -times(term, square) / (2n * n * (2n * n + 1n)));
}

/** Twice the inverse hyperbolic tangent of (x - 1) / (x + 1). */
export function log(x: bigint) {
  const z = over(x - ONE, x + ONE);
  const square = times(z, z);
  return series(
    2n * z,
    (term) => times(term, square),
    (n) => 2n * n + 1n,
  );
}

/** Euler's series, which converges for every x. */
export function atan(x: bigint) {
  const square = times(x, x);
  const factor = over(square, ONE + square);
  return series(over(x, ONE + square), (term, n) => (times(term, factor) * 2n * n) / (2n * n + 1n));
}

export function sqrt(x: bigint) {
  let root = x + ONE;
  for (let i = 0; i < 20; i++) root = (root + over(x, root)) / 2n;
  return root;
}

export const PI = 4n * atan(ONE);
export const TWO_OVER_SQRT_PI = over(2n * ONE, sqrt(PI));

/** exp(x^2) erfc(x). */
export function scaledErfc(x: bigint) {
  const square = times(x, x);
  const scaledErf = series(x, (term, n) => (2n * times(term, square)) / (2n * n + 1n));
  return exp(square) - times(TWO_OVER_SQRT_PI, scaledErf);
}

/** To about 150 bits, from a binomial average of the alternating series' partial sums. */
export function zeta(s: number) {
  const terms = 150n;
  let partial = 0n;
  let average = 0n;
  for (let k = 0n, weight = 1n; k <= terms; weight = (weight * (terms - k)) / ++k) {
    partial += ((k % 2n === 0n ? 1n : -1n) * ONE) / (k + 1n) ** BigInt(s);
    average += weight * partial;
  }
  return over(average >> terms, ONE - (ONE >> BigInt(s - 1)));
}
