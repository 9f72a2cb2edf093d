/**
 * The two runs of the list scheduler. The first, on virtual registers, does the hoisting while no
 * false dependence is in the way; the second fits in what allocation added, and writes the bundles.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { Liveness } from "../../analysis/predication/liveness.ts";
import type { Block, Instr, Program } from "../../ir/ir.ts";
import { flag, type Knobs } from "../../knobs.ts";
import { defineProgramPass, type PassContext } from "../../pass.ts";
import { type BlockSchedule, scheduleBlock } from "./block.ts";
import { writeBundles } from "./bundles.ts";
import { targetOf } from "./stretch.ts";

const counters = {
  hoisted: "Operations moved above an exit.",
  speculativeLoads: "Loads made speculative.",
  groups: "Issue groups.",
};

export const prepass = defineProgramPass({
  name: "prepass",
  description: "Schedules each block before register allocation.",
  knobs: { enabled: flag(true, "Schedule before register allocation too.") },
  counters,
  keeps: CONTROL_FLOW,
  runProgram(program, context) {
    scheduleProgram(program, context, (block, { groups, fallThrough }) => {
      const instrs: Instr[] = [];
      for (const { nodes } of groups) for (const { instr } of nodes) instrs.push(instr);
      if (fallThrough) instrs.push(fallThrough);
      block.instrs = instrs;
    });
  },
});

export const bundle = defineProgramPass({
  name: "bundle",
  description: "Schedules each block for good, and packs it into bundles.",
  knobs: {},
  counters,
  runProgram(program, context) {
    scheduleProgram(program, context, (block, { groups }) => {
      block.instrs = writeBundles(groups);
    });
    for (const fn of program.functions) fn.form = "bundled";
  },
});

function scheduleProgram<K extends Knobs>(
  program: Program,
  context: PassContext<K, keyof typeof counters>,
  apply: (block: Block, schedule: BlockSchedule) => void,
): void {
  const { count } = context;
  const scheduler = { ...targetOf(context), count };
  for (const fn of program.functions) {
    const liveness = new Liveness(fn);
    fn.blocks.forEach((block, place) => {
      // A pipelined kernel comes in bundles, but for its jump to the next block.
      if (block.instrs.some(({ rotates }) => rotates)) {
        block.instrs.pop();
        return;
      }
      const schedule = scheduleBlock(fn, block, fn.blocks[place + 1], liveness, scheduler);
      count("groups", schedule.groups.length);
      apply(block, schedule);
    });
  }
}
