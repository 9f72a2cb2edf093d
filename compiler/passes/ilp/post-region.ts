import { defineKnobs, flag } from "../../knobs.ts";
import type { PassGroup } from "../../pass.ts";
import { promotion } from "./promotion.ts";
import { regionCleanup } from "./region-cleanup.ts";
import { rename } from "./rename.ts";

/** What prepares superblocks and hyperblocks for the scheduler. */
export const postRegion: PassGroup = {
  gate: defineKnobs({
    name: "postRegion",
    description:
      "The optimisations that follow region formation: rename, promotion and regionCleanup.",
    knobs: { enabled: flag(false, "Optimise regions once they are formed.") },
  }),
  steps: [regionCleanup, rename, promotion, regionCleanup],
};
