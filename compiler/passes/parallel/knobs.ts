/** What is parallelised, and how large a task must be. */
import { choice, defineKnobs, flag, integer, ratio } from "../../knobs.ts";

export const parallel = defineKnobs({
  name: "parallel",
  description: "Finds work in sequential code that several cores can share.",
  knobs: {
    loops: flag(false, "Share the iterations of outermost parallel loops."),
    recursion: flag(false, "Run sibling recursive calls at once."),
    tasks: flag(false, "Run independent calls and loops at once."),
    lifetimeFilter: flag(
      true,
      "Objects that a call makes are no part of its effects, and allocation conflicts with nothing.",
    ),
  },
});

export const granularity = defineKnobs({
  name: "granularity",
  description: "Decides which of the work that could run in parallel does.",
  knobs: {
    policy: choice(
      "threshold",
      ["all", "threshold", "cluster"],
      "Fork whatever is safe; fork tasks of minTaskCycles or more; or merge tasks as Herz does, until each core gains rho.",
    ),
    minTaskCycles: integer(20_000, 0, 1e12, "The least work in a task, under `threshold`."),
    loadFactor: integer(16, 1, 1e6, "Tasks that a loop or a recursion makes for each core."),
    maxDepth: integer(64, 0, 64, "Most levels of a recursion that fork."),
    rho: ratio(0.5, "The least speedup for each core that is used, under `cluster`."),
    workEstimate: choice(
      "auto",
      ["auto", "counted", "timed"],
      "How a call or a loop is weighed: by the operations of a training run, or by timing one on one core. `auto` times under `cluster`.",
    ),
  },
});
