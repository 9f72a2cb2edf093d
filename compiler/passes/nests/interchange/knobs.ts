/** What can be set about interchange, and why it refuses a nest. */
import { choice, defineKnobs, flag } from "../../../knobs.ts";

export const interchanging = defineKnobs({
  name: "interchange",
  description: "Swaps a loop with the one inside it, so that arrays are walked along their rows.",
  knobs: {
    enabled: flag(false, "Interchange loops."),
    policy: choice(
      "model",
      ["model", "always"],
      "Interchange where the locality model expects a gain, or wherever it is legal.",
    ),
  },
});

/** By the counter that notes it. */
export const REFUSALS = {
  unanalysable: "Nests refused for a side effect, an uncounted loop or an unknown address.",
  imperfect: "Nests refused for the code around the inner loop.",
  triangular: "Nests refused because the inner bounds depend on the outer loop.",
  dependent: "Nests refused for a dependence.",
  unprofitable: "Nests refused by the locality model.",
};

export class Refusal {
  constructor(
    readonly kind: keyof typeof REFUSALS,
    readonly reason: string,
  ) {}
}
