/** A source of C programs that are free of undefined behaviour. */
export interface Generator {
  readonly name: string;
  /** Counters, as `pass.counter`, that its programs are meant to raise. The summary says how many did. */
  readonly aims?: readonly string[];
  /** Gives nothing if it has no program for this seed. It may leave files in `folder`. */
  generate(seed: number, folder: string): Promise<Generated | undefined>;
}

export interface Generated {
  readonly source: string;
  readonly includeDirs: readonly string[];
  readonly args: readonly string[];
  /** Absent if the program behaves the same on any input. */
  readonly trainArgs?: readonly string[];
}
