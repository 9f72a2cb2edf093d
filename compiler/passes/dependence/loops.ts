/** The loops that the dependence test is worth running on, and their accesses. */
import type { Analyses } from "../../analysis/analyses.ts";
import type { Site } from "../../analysis/definitions.ts";
import type { Loop } from "../../analysis/loops.ts";
import type { MemoryAccess } from "../../ir/ir.ts";
import { must } from "../../ir/support.ts";

/** The innermost loops that store, and that the profile entered. */
export function storingLoops(analyses: Analyses): Loop[] {
  return analyses
    .loops()
    .all.filter((loop) => loop.children.length === 0 && loop.header.weight > 0)
    .filter((loop) => accessesOf(loop).some(({ instr }) => instr.op === "store"));
}

/** Those that are not volatile, each before any that can follow it in an iteration. */
export function accessesOf({ blocks }: Loop): Site[] {
  const sites: Site[] = [];
  for (const block of blocks) {
    for (const instr of block.instrs) {
      if (instr.memory && !instr.memory.volatile) sites.push({ instr, block });
    }
  }
  return sites;
}

export function memoryOf({ instr }: Site): MemoryAccess {
  return must(instr.memory, "access");
}
