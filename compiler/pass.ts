/** What a pass declares, and what it is given. `pipeline.ts` lists the passes in order. */
import type { Analyses, AnalysisName } from "./analysis/analyses.ts";
import type { Fn, Position, Program } from "./ir/ir.ts";
import type { Profiler, Timing } from "./ir/profile.ts";
import type { KnobGroup, Knobs, KnobValues } from "./knobs.ts";
import type { Library } from "./link.ts";
import type { Stage } from "./plugin/api.ts";
import type { Machine } from "./target/machine.ts";
import type { Overheads } from "./target/overheads.ts";

export interface PassContext<K extends Knobs = Knobs, Counter extends string = string> {
  readonly knobs: KnobValues<K>;
  /** The values of knobs that several passes share. */
  knobsOf<Other extends Knobs>(group: KnobGroup<Other>): KnobValues<Other>;
  readonly machine: Machine;
  /** What `make` gives for the machine, made once for all the passes of a run. */
  forMachine<T>(make: (machine: Machine) => T): T;
  readonly program: Program;
  /** Absent when there is no training input to run. */
  readonly profiler: Profiler | undefined;
  /** Reads the C library, for a pass that needs more of it than was linked. */
  readonly library?: () => Library;
  /** A function's analyses as it now stands. They are kept for as long as its graph is the same. */
  analysesOf(fn: Fn): Analyses;
  /** The profiler's timed run, under this compilation's settings. */
  timer(program: Program): Timing | undefined;
  /** What forks cost on the machine, by a calibration run. */
  overheads(): Overheads;
  /** Adds to one of the pass's counters. A pass that changes the code must count something. */
  count(counter: Counter, amount?: number): void;
  /** Records why the pass declined an opportunity. */
  remark(position: Position | undefined, reason: string): void;
}

export interface FunctionContext<K extends Knobs = Knobs, Counter extends string = string>
  extends PassContext<K, Counter> {
  /** Cached. A pass that edits the graph and asks again calls `invalidate` in between. */
  readonly analyses: Analyses;
}

interface Declaration<K extends Knobs, Counter extends string> extends KnobGroup<K> {
  /** Each counter's meaning. */
  readonly counters: Readonly<Record<Counter, string>>;
  /** The analyses that still hold after the pass has changed the code. */
  readonly keeps?: readonly AnalysisName[];
  /** For a pass that another group's knobs turn on. */
  isWanted?(knobsOf: PassContext["knobsOf"]): boolean;
}

/** A pass with an `enabled` knob runs only while that is true. */
export interface FunctionPass<K extends Knobs = Knobs, Counter extends string = string>
  extends Declaration<K, Counter> {
  run(fn: Fn, context: FunctionContext<K, Counter>): void;
}

export interface ProgramPass<K extends Knobs = Knobs, Counter extends string = string>
  extends Declaration<K, Counter> {
  runProgram(program: Program, context: PassContext<K, Counter>): void;
}

export type Pass = FunctionPass | ProgramPass;

/**
 * Rows of the pass table behind one more `enabled` knob. If the gate has a `maxRounds` knob and
 * `repeat` is set, the steps run again on each function until none of them counts anything.
 */
export interface PassGroup {
  readonly gate: KnobGroup;
  readonly repeat?: boolean;
  /**
   * Each step is a function pass that reads nothing but its function, makes no remark, and counts
   * every change. A function may then go through all rounds at once, while the host has it cached.
   */
  readonly local?: boolean;
  readonly steps: readonly Pass[];
  /** The user's passes of this stage follow the steps. */
  readonly plugins?: Stage;
}

export type Row = Pass | PassGroup;

export function definePass<K extends Knobs, Counter extends string>(
  pass: FunctionPass<K, Counter>,
): FunctionPass<K, Counter> {
  return pass;
}

export function defineProgramPass<K extends Knobs, Counter extends string>(
  pass: ProgramPass<K, Counter>,
): ProgramPass<K, Counter> {
  return pass;
}
