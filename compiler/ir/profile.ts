/** Execution counts, as the simulator hands them to the compiler: plain data, by position. */
import type { Settings } from "../knobs.ts";
import type { Machine } from "../target/machine.ts";
import type { Position, Program } from "./ir.ts";

export interface FunctionProfile {
  readonly name: string;
  /** How often each block was entered, in layout order. */
  readonly blocks: readonly number[];
  /** How often each target was taken: every target of every instruction, in layout order. */
  readonly edges: readonly number[];
}

/** Functions that never ran may be left out. */
export type Profile = readonly FunctionProfile[];

/** Runs the program, in whatever form it is in, on the training input. It changes nothing. */
export interface Profiler {
  (program: Program): Profile;
  /**
   * Compiles the program on from `parallelTasks` with no further forks, and times it on one core.
   * Gives nothing if the run does not exit.
   */
  time?(program: Program, options: { settings: Settings; machine: Machine }): Timing | undefined;
}

/** The cycles spent at each source position. */
export interface Timing {
  readonly program: ReadonlyMap<Position, number>;
  /** Those within the measured region, or the same if there is none. */
  readonly measured: ReadonlyMap<Position, number>;
}

/** Replaces every weight in the program that `profile` was measured on. */
export function applyProfile(program: Program, profile: Profile): void {
  const byName = new Map(profile.map((counts) => [counts.name, counts]));
  for (const fn of program.functions) {
    const counts = byName.get(fn.name);
    let edge = 0;
    fn.blocks.forEach((block, index) => {
      block.weight = counts?.blocks[index] ?? 0;
      for (const instr of block.instrs) {
        instr.weights = instr.targets.map(() => counts?.edges[edge++] ?? 0);
      }
    });
  }
}
