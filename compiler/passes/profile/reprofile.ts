/**
 * The second profile (Sias 2005, sec. 7.4.5). Inlining and the classical passes can only scale the
 * first run's weights, so another run measures their result afresh.
 */
import { defineProgramPass } from "../../pass.ts";
import { classical } from "../classical.ts";
import { inline } from "../inline/inline.ts";
import { keepingForkEstimates } from "./fork-estimates.ts";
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
    keepingForkEstimates(program, () => weigh(program, input, context));
  },
});
