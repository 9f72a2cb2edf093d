/**
 * Herz's model of what it costs to run tasks at once ("Programming Language Design, Analysis and
 * Implementation for Automated and Effective Program Parallelization", ch. 3).
 */
import type { Machine } from "./machine.ts";

export interface Overheads {
  /** Cycles to hand a task over and to join it. */
  readonly alpha: number;
  /** Further delay, as a share of the longest task. */
  readonly beta: number;
  /** Cycles to run two empty tasks, and no more than `alpha`. */
  readonly gamma: number;
}

/** Fits the constants to timed runs on the machine. */
export type Calibrator = (machine: Machine) => Overheads;

/** Herz's petN: the cycles that a fork takes on so many cores, the busiest of which works for `longest`. */
export function parallelTime(
  { alpha, beta, gamma }: Overheads,
  cores: number,
  longest: number,
): number {
  if (cores < 2) return longest;
  const work = Math.max(1, longest);
  // Unlike a power, a root and products are the same on every host.
  const factor = Math.sqrt(((1 + beta) * work + alpha - gamma) / work);
  let time = work;
  for (let core = 0; core < cores; core++) time *= factor;
  return time + gamma;
}

/** The speedup that justifies the use of so many cores. */
export function speedupWanted(rho: number, cores: number): number {
  return Math.max(1, rho * cores);
}

/** The least size at which two equal tasks are kept apart. Up to a `rho` of 0.5 it is the break-even point. */
export function leastPayingCycles({ alpha, beta }: Overheads, rho: number): number {
  const wanted = speedupWanted(rho, 2);
  const room = 2 - wanted * (1 + beta);
  return room > 0 ? (wanted * alpha) / room : Infinity;
}
