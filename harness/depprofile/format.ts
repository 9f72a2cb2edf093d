/** The dependence profile, as the library returns it and `--json` prints it. Times are in instructions. */

export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

export interface ProfiledVariable {
  /** With its members, if any. A heap block goes by the way that the source reaches it. */
  readonly name: string;
  /** A `temporary` is a call's result, or other memory that the source gives no name. */
  readonly storage: "local" | "global" | "heap" | "library" | "temporary";
  /** The function of a local. */
  readonly function?: string;
  readonly allocatedAt?: SourceLine;
}

export interface Dependence {
  readonly variable: ProfiledVariable;
  /** The access inside the construct, and the later one that conflicts with it. */
  readonly from: SourceLine;
  readonly to: SourceLine;
  /** The least that was seen. */
  readonly distance: number;
}

export interface Reduction extends Dependence {
  readonly operator: "+" | "*" | "&" | "|" | "^" | "min" | "max";
  /** A sum or product of floating numbers, which rounds differently in another order. */
  readonly rounds: boolean;
}

/**
 * - `parallel`: nothing is in the way.
 * - `rewrite`: nothing is, once variables are privatised and reductions are split.
 * - `io`: as one of those, but it does input or output.
 * - `staggered`: it needs earlier results, yet at least half of its time could overlap.
 * - `serial`: less could.
 */
export type Verdict = "parallel" | "rewrite" | "io" | "staggered" | "serial";

/** A loop, whose instances are its iterations, or a call site and its callee. */
export interface ProfiledConstruct extends SourceLine {
  readonly kind: "loop" | "call";
  /** The function that it is written in. */
  readonly function: string;
  readonly callee?: string;
  readonly verdict: Verdict;
  readonly instances: number;
  /** An instance inside another of the same construct adds nothing to these two. */
  readonly totalDuration: number;
  readonly share: number;
  readonly meanDuration: number;
  /** The part of its time that could run beside what follows it, from 0 to 1. */
  readonly overlap: number;
  readonly io: boolean;
  /** The violating dependences of each kind. */
  readonly readAfterWrite: readonly Dependence[];
  readonly writeAfterRead: readonly Dependence[];
  readonly writeAfterWrite: readonly Dependence[];
  readonly reductions: readonly Reduction[];
  /** Reads of an earlier iteration's writes that are too far away to violate. */
  readonly distant: readonly Dependence[];
}

export interface DependenceProfile {
  readonly formatVersion: 1;
  readonly instructions: number;
  /** How many constructs ran, and how many instances of them. */
  readonly staticConstructs: number;
  readonly dynamicConstructs: number;
  /** The most instance records that were held at once. */
  readonly records: number;
  /** The fittest first. */
  readonly constructs: readonly ProfiledConstruct[];
  /** The heaviest serial loops that `top` left out. */
  readonly heavySerial: readonly ProfiledConstruct[];
}
