import { defineKnobs, flag, integer } from "../knobs.ts";

/** The gate around the classical optimisations (Sias 2005, app. B.8). */
export const classical = defineKnobs({
  name: "classical",
  description: "The classical scalar, control, memory and loop optimisations.",
  knobs: {
    enabled: flag(false, "Run the classical optimisations, each of which has its own switch."),
    maxRounds: integer(4, 1, 100, "Limit on how often a group of passes repeats on a function."),
  },
});
