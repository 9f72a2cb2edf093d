/** What can be set about distribution. */
import { choice, defineKnobs, flag, integer, type KnobValues } from "../../../knobs.ts";

export const distributing = defineKnobs({
  name: "distribution",
  description: "Splits a loop into several, each with some of its statements.",
  knobs: {
    enabled: flag(false, "Distribute loops."),
    policy: choice(
      "model",
      ["model", "maximal"],
      "Split an innermost loop only as far as the knobs below require, or every loop as far as is legal.",
    ),
    maxStreams: integer(8, 1, 1000, "The model's limit on the arrays that one loop walks."),
    maxBodyOps: integer(160, 1, 100_000, "The model's limit on the operations of one body."),
    isolateCalls: flag(true, "Keep calls apart from statements that could be pipelined."),
    isolateRecurrences: flag(
      true,
      "Keep statements that need an earlier iteration apart from those that do not.",
    ),
  },
});

export type DistributionKnobs = KnobValues<typeof distributing.knobs>;
