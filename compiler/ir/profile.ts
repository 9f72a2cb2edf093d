/** Execution counts, as the simulator hands them to the compiler: plain data, by position. */
import type { Program } from "./ir.ts";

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
export type Profiler = (program: Program) => Profile;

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
