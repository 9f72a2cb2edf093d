/**
 * The second profile (Sias 2005, sec. 7.4.5). Inlining and the classical passes can only scale the
 * first run's weights, so another run measures their result afresh.
 */
import { terminator } from "../../ir/cfg.ts";
import { cloneFunction } from "../../ir/clone.ts";
import { forkedTask } from "../../ir/fork.ts";
import { forEachInstr } from "../../ir/function.ts";
import type { Fn, Program } from "../../ir/ir.ts";
import { at, sum } from "../../ir/support.ts";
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
    const estimates = parallelCode(program).map((fn) => ({ fn, before: cloneFunction(fn) }));
    weigh(program, input, context);
    for (const { fn, before } of estimates) keepEstimates(fn, before);
  },
});

/** The tasks, and the functions that fork them. */
function parallelCode({ functions }: Program): Fn[] {
  const names = new Set<string>();
  for (const fn of functions) {
    forEachInstr(fn, (instr) => {
      const task = forkedTask(instr);
      if (task !== undefined) names.add(task).add(fn.name);
    });
  }
  return functions.filter(({ name }) => names.has(name));
}

/**
 * The training input may take only one side of a test of a fork's size, and another input the other.
 * So code that was expected to run, and did not, keeps its estimates and is not taken for cold.
 */
function keepEstimates(fn: Fn, before: Fn): void {
  const missed = new Set(
    fn.blocks.filter(({ weight }, index) => weight === 0 && at(before.blocks, index).weight > 0),
  );
  for (const [index, block] of fn.blocks.entries()) {
    const estimated = at(before.blocks, index);
    const [exit, { weights }] = [terminator(block), terminator(estimated)];
    const added = exit.targets.map((to, i) =>
      missed.has(block) || missed.has(to) ? at(weights, i) : 0,
    );
    exit.weights = exit.weights.map((weight, i) => weight + at(added, i));
    block.weight = missed.has(block) ? estimated.weight : block.weight + sum(added);
  }
}
