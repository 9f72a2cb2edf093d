/** The stages that a workload's cells have in common, each done at most once. */
import { resolve } from "node:path";
import { type Program, SharedCompiler } from "../../compiler/index.ts";
import { type Run, type RunOptions, run } from "../../simulator/index.ts";
import { readBytes } from "../disk.ts";
import type { Input, Workload } from "../jobs.ts";
import type { Behaviour } from "./equivalence.ts";
import { instructionBudget } from "./failure.ts";
import { linkSources } from "./front-end.ts";
import { benchmarkInput } from "./guest.ts";
import { Training } from "./training.ts";

export class SharedStages {
  private program: Program | undefined;
  private referenceRun: Run | undefined;
  private readonly trainings = new Map<string, Training>();
  private readonly compilers = new Map<Training | undefined, SharedCompiler>();

  constructor(readonly workload: Workload) {}

  linked(): Program {
    this.program ??= linkSources(this.workload.sources).program;
    return this.program;
  }

  training(input: Input): Training {
    const training =
      this.trainings.get(input.name) ?? new Training(this.linked(), this.untimed(input));
    this.trainings.set(input.name, training);
    return training;
  }

  /** Shares the middle end's work among the configs that have this training, or have none. */
  compiler(training: Training | undefined): SharedCompiler {
    const compiler =
      this.compilers.get(training) ??
      new SharedCompiler(this.linked(), training && ((warn) => training.profiler(warn)));
    this.compilers.set(training, compiler);
    return compiler;
  }

  /** The unoptimised program's run on the measured input. */
  reference(): Run {
    const { input } = this.workload;
    this.referenceRun ??=
      this.trainings.get(input.name)?.first ?? run(this.linked(), this.untimed(input));
    return this.referenceRun;
  }

  /** The suite's expected output and, for whatever that leaves out, `unoptimised`. */
  wanted(unoptimised: Behaviour): Behaviour {
    const { expected, sources } = this.workload;
    if (!expected) return unoptimised;
    const read = (path: string) => readBytes(resolve(sources.folder, path), path);
    const files = Object.entries(expected.files).map(([name, path]) => [name, read(path)] as const);
    return {
      stdout: expected.stdout === undefined ? unoptimised.stdout : read(expected.stdout),
      stderr: expected.stderr === undefined ? unoptimised.stderr : read(expected.stderr),
      exitCode: expected.exitCode ?? unoptimised.exitCode,
      files: new Map([...unoptimised.files, ...files]),
    };
  }

  private untimed(input: Input): RunOptions {
    return {
      input: benchmarkInput(this.workload, input),
      maxCycles: instructionBudget(input.maxCycles),
    };
  }
}
