import type { Block, Instr, Program } from "../../compiler/ir/ir.ts";
import type { Profile } from "../../compiler/ir/profile.ts";
import { hasRun } from "../engine.ts";

export class Profiler {
  private readonly entries = new Map<Block, number>();
  private readonly exits = new Map<Instr, number[]>();

  entered(block: Block): void {
    this.entries.set(block, (this.entries.get(block) ?? 0) + 1);
  }

  took(exit: Instr, target: number): void {
    const counts = this.exits.get(exit) ?? [];
    counts[target] = (counts[target] ?? 0) + 1;
    this.exits.set(exit, counts);
  }

  profileOf(program: Program): Profile {
    const edgesOf = (instr: Instr): number[] =>
      instr.targets.map((_, target) => this.exits.get(instr)?.[target] ?? 0);
    return program.functions
      .map(({ name, blocks }) => ({
        name,
        blocks: blocks.map((block) => this.entries.get(block) ?? 0),
        edges: blocks.flatMap((block) => block.instrs.flatMap(edgesOf)),
      }))
      .filter(hasRun);
  }
}
