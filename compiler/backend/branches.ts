/** Settles each branch for the layout that it will have, and hints those that hardly ever vary. */
import { terminator } from "../ir/cfg.ts";
import type { Block } from "../ir/ir.ts";
import { isExit } from "../ir/ops.ts";
import { at, sum } from "../ir/support.ts";
import { flag } from "../knobs.ts";
import { definePass } from "../pass.ts";
import { finalTest, freeComplement, invertFinalTest } from "./complement.ts";

export const branches = definePass({
  name: "branches",
  description: "Inverts branches to fall through, and gives biased ones a static hint.",
  knobs: {
    hints: flag(true, "Predict statically where the profile's bias passes the machine's limit."),
  },
  counters: { inverted: "Branches inverted.", hinted: "Branches given a hint." },
  run(fn, { knobs, machine, count }) {
    fn.blocks.forEach((block, place) => {
      const jumpsToNext = finalTest(block)?.targets.some(
        (target) => target === fn.blocks[place + 1],
      );
      if (jumpsToNext && invertFinalTest(fn, block, freeComplement)) count("inverted");
      if (knobs.hints) count("hinted", addHints(block, machine.branch.hintBias));
    });
  },
});

function addHints(block: Block, bias: number): number {
  // A bias shows only in a sample that could have held an exception.
  const fewestRuns = 1 / (1 - bias);
  let hinted = 0;
  // A return has no weight of its own: it gets what the other exits leave.
  const exits = block.instrs.filter(isExit);
  const jumps = (): number => sum(exits.flatMap(({ weights }) => weights));
  let onward = terminator(block).op === "ret" ? Math.max(0, block.weight - jumps()) : 0;
  for (const instr of exits.reverse()) {
    const reached = onward + sum(instr.weights);
    if (instr.op === "jump" && instr.guard !== undefined && reached >= fewestRuns) {
      if (at(instr.weights, 0) > bias * reached) instr.hint = "taken";
      if (onward > bias * reached) instr.hint = "untaken";
      if (instr.hint) hinted++;
    }
    onward = reached;
  }
  return hinted;
}
