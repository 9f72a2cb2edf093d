import type { Block, Instr, Program } from "../../compiler/ir/ir.ts";
import type { Profile } from "../../compiler/ir/profile.ts";
import { collectProfile } from "../engine.ts";

export class Profiler {
  private readonly counts = new Map<Block | Instr, number[]>();

  /** An entry to a block, or an exit to the target with that index. */
  count(counted: Block | Instr, index = 0): void {
    const counts = this.counts.get(counted) ?? [];
    counts[index] = (counts[index] ?? 0) + 1;
    this.counts.set(counted, counts);
  }

  profileOf(program: Program): Profile {
    return collectProfile(program, (counted, index) => this.counts.get(counted)?.[index] ?? 0);
  }
}
