/**
 * The second profile (Sias 2005, sec. 7.4.5). Inlining and the classical passes can only scale the
 * first run's weights, so another run measures their result afresh.
 */
import { cloneFunction } from "../../ir/clone.ts";
import { forkedTask } from "../../ir/fork.ts";
import { entryBlock, forEachInstr } from "../../ir/function.ts";
import type { Fn, Program } from "../../ir/ir.ts";
import { defineProgramPass } from "../../pass.ts";
import { classical } from "../classical.ts";
import { inline } from "../inline/inline.ts";
import { profile, weigh } from "./profile.ts";

export const reprofile = defineProgramPass({
  name: "reprofile",
  description: "Weighs the optimised program again, if profile.secondPass is set.",
  knobs: {},
  counters: profile.counters,
  runProgram(program, context) {
    const { input, secondPass } = context.knobsOf(profile);
    const optimised = context.knobsOf(classical).enabled || context.knobsOf(inline).enabled;
    if (!secondPass || !optimised) return;
    const estimates = tasksOf(program).map((task) => ({ task, before: cloneFunction(task) }));
    weigh(program, input, context);
    // A small training input may fail every test of size, and the task is then no less hot.
    for (const { task, before } of estimates) {
      if (entryBlock(task).weight === 0) task.blocks = before.blocks;
    }
  },
});

function tasksOf({ functions }: Program): Fn[] {
  const names = new Set<string | undefined>();
  for (const fn of functions) forEachInstr(fn, (instr) => void names.add(forkedTask(instr)));
  return functions.filter(({ name }) => names.has(name));
}
