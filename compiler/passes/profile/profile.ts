/**
 * Profiling (Sias 2005, sec. 7.4.5). The first run weighs the program as it was linked. Inlining and
 * the classical passes can only scale those weights, so a second run measures their result afresh.
 */
import type { Program } from "../../ir/ir.ts";
import { applyProfile } from "../../ir/profile.ts";
import { choice, flag } from "../../knobs.ts";
import { defineProgramPass, type PassContext, type ProgramPass } from "../../pass.ts";
import { classical } from "../classical.ts";
import { inline } from "../inline/inline.ts";
import { estimateProfile } from "./estimate.ts";

const counters = {
  measured: "Functions weighed by a run.",
  estimated: "Functions weighed by static estimates.",
};

export const profile = defineProgramPass({
  name: "profile",
  description: "Weighs every block and edge by how often it runs.",
  knobs: {
    input: choice(
      "train",
      ["train", "ref", "none"],
      "The input to profile on; none makes static estimates instead.",
    ),
    secondPass: flag(true, "Profile again after inlining and the classical optimisations."),
  },
  counters,
  runProgram(program, context) {
    weigh(program, context.knobs.input, context);
  },
});

export const reprofile: ProgramPass = defineProgramPass({
  name: "reprofile",
  description: "Weighs the optimised program again, if profile.secondPass is set.",
  knobs: {},
  counters,
  runProgram(program, context) {
    const { input, secondPass } = context.knobsOf(profile);
    const optimised = context.knobsOf(classical).enabled || context.knobsOf(inline).enabled;
    if (secondPass && optimised) weigh(program, input, context);
  },
});

function weigh(
  program: Program,
  input: string,
  { profiler, count }: Pick<PassContext<never, keyof typeof counters>, "profiler" | "count">,
): void {
  if (profiler && input !== "none") {
    applyProfile(program, profiler(program));
    count("measured", program.functions.length);
  } else {
    estimateProfile(program);
    count("estimated", program.functions.length);
  }
}
