/** What can be set about fusion, and the variants of the papers in those terms. */
import { choice, defineKnobs, flag, integer, type KnobValues, ratio } from "../../../knobs.ts";

export const fusing = defineKnobs({
  name: "fusion",
  description: "Joins loops that always run together into one.",
  knobs: {
    enabled: flag(false, "Fuse loops."),
    mode: choice(
      "maximal",
      ["constantBounds", "maximal"],
      "`constantBounds` is Bent's: equal constant trip counts, with only statements between the loops. `maximal` is Blainey's.",
    ),
    policy: choice(
      "model",
      ["model", "greedy"],
      "Fuse where the profitability model expects a gain, or wherever it is legal.",
    ),
    preset: choice(
      "none",
      ["none", "original", "mic", "mpic", "guard", "micGuard", "full"],
      "A column of Blainey's table. It sets codeMotion, guard and iterate, and turns off split, shift, contract and version.",
    ),
    codeMotion: choice(
      "partial",
      ["none", "whole", "partial"],
      "The code between two loops may not move; must all move one way; or may go some up and some down.",
    ),
    guard: flag(true, "Fuse loops whose trip counts differ by a constant."),
    split: flag(
      true,
      "Run the iterations that only some loops have after the fused loop, not under a guard within it.",
    ),
    iterate: flag(true, "Alternate forward and reverse passes, instead of one forward pass."),
    alwaysTryReverse: flag(
      true,
      "Stop iterating only when both directions fuse nothing. As published, one is enough.",
    ),
    shift: flag(true, "Delay the second loop, to fuse across a constant negative distance."),
    maxShift: integer(8, 1, 1000, "Most iterations by which a loop is delayed."),
    contract: flag(true, "Keep an array that only a fused loop reads in registers."),
    version: flag(true, "Fuse loops whose pointers may overlap, behind a run-time check."),
    maxChecks: integer(
      24,
      1,
      1000,
      "Most pairs of arrays that are compared before one fused loop.",
    ),
    maxBodyOps: integer(160, 1, 100_000, "The model's limit on the operations of a fused body."),
    maxStreams: integer(
      8,
      1,
      1000,
      "The model's limit on the arrays that a fused body walks. More than a cache has ways may evict each other.",
    ),
    minGain: ratio(
      0.01,
      "The least share of their cycles that the model must expect two loops to save.",
    ),
    maxLiveRegisters: integer(
      48,
      1,
      1000,
      "The model's limit on the registers of one file that stay live round a fused loop.",
    ),
  },
});

export type FusionKnobs = KnobValues<typeof fusing.knobs>;

const ORIGINAL = {
  codeMotion: "none",
  guard: false,
  iterate: false,
  split: false,
  shift: false,
  contract: false,
  version: false,
} as const;

const PRESETS: Readonly<Record<FusionKnobs["preset"], Partial<FusionKnobs>>> = {
  none: {},
  original: ORIGINAL,
  mic: { ...ORIGINAL, codeMotion: "whole" },
  mpic: { ...ORIGINAL, codeMotion: "partial" },
  guard: { ...ORIGINAL, guard: true },
  micGuard: { ...ORIGINAL, codeMotion: "whole", guard: true },
  full: { ...ORIGINAL, codeMotion: "partial", guard: true, iterate: true },
};

/** The knobs as the preset and the mode leave them. */
export function inEffect(knobs: FusionKnobs): FusionKnobs {
  const simplest = knobs.mode === "constantBounds" && {
    guard: false,
    shift: false,
    contract: false,
    version: false,
  };
  return { ...knobs, ...PRESETS[knobs.preset], ...simplest };
}

/** Why a pair was not fused, by the counter that notes it. */
export const REFUSALS = {
  ineligible: "Pairs refused because a loop is not counted, or has a side effect.",
  notEquivalent: "Pairs refused because one loop may run without the other.",
  blocked: "Pairs refused for the code between them.",
  unequal: "Pairs refused for their trip counts.",
  dependent: "Pairs refused for a dependence.",
  unprofitable: "Pairs refused by the profitability model.",
};

export class Refusal {
  constructor(
    readonly kind: keyof typeof REFUSALS,
    readonly reason: string,
  ) {}
}
