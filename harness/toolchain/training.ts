/** Untimed runs, which give the compiler its profiles and the harness its reference output. */
import type { Profile, Profiler, Program, Settings } from "../../compiler/index.ts";
import { readKnobs } from "../../compiler/knobs.ts";
import { profile as profilePass } from "../../compiler/passes/profile/profile.ts";
import { type ProfiledRun, profile, type RunOptions } from "../../simulator/index.ts";
import { timeOnOneCore } from "./timed-training.ts";

export function profileSource(settings: Settings): "train" | "ref" | "none" {
  return readKnobs(profilePass, settings).input;
}

/** One program's training on one input, which any number of compilations may share. */
export class Training {
  /** The run of the program as linked. */
  readonly first: ProfiledRun;

  constructor(
    linked: Program,
    private readonly options: RunOptions,
    private readonly profiled = (program: Program) => profile(program, options),
  ) {
    this.first = profiled(linked);
  }

  /** For one compilation, whose first request is always for the program as linked. */
  profiler(warn: (warning: string) => void): Profiler {
    let stored: Profile | undefined = this.first.profile;
    const count = (program: Program): Profile => {
      const counts = stored ?? this.again(program, warn);
      stored = undefined;
      return counts;
    };
    const time: Profiler["time"] = (program, options) =>
      timeOnOneCore(program, { ...options, profiler: count }, this.options);
    return Object.assign(count, { time });
  }

  private again(program: Program, warn: (warning: string) => void): Profile {
    const { outcome, profile: counts } = this.profiled(program);
    if (outcome.kind !== this.first.outcome.kind) {
      warn("the training run ended differently once optimised, so its profile may mislead");
    }
    return counts;
  }
}
