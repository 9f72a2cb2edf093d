/** One cell of a study: front end, profile, compile, simulate, verify, record. */
import { isDeepStrictEqual } from "node:util";
import {
  type Compilation,
  CompileError,
  InvalidIr,
  PassFailure,
  verifyProgram,
} from "../../compiler/index.ts";
import { must } from "../../compiler/ir/support.ts";
import type { CellRecord } from "../../report/format.ts";
import { type Run, SimulationError, simulate } from "../../simulator/index.ts";
import type { CellJob, Input } from "../jobs.ts";
import { type Circumstances, type Failure, failedRecord, passedRecord } from "../records.ts";
import { type Behaviour, behaviourOf, firstDifference } from "./equivalence.ts";
import { attemptOf, failureOf } from "./failure.ts";
import { benchmarkInput } from "./guest.ts";
import { SharedStages } from "./stages.ts";
import { profileSource, type Training } from "./training.ts";

/** Keeps the shared stages of the last workload, since its other cells usually come next. */
export class CellRunner {
  private stages: SharedStages | undefined;

  run(job: CellJob): CellRecord {
    if (!this.stages || !isDeepStrictEqual(this.stages.workload, job.workload)) {
      this.stages = new SharedStages(job.workload);
    }
    return new Cell(job, this.stages).record();
  }
}

class CellFailure extends Error {
  constructor(readonly failure: Failure) {
    super(failure.error);
  }
}

class Cell {
  private readonly circumstances: Circumstances = {
    verifiedAgainst: null,
    profiledOn: null,
    warnings: [],
  };

  constructor(
    private readonly job: CellJob,
    private readonly stages: SharedStages,
  ) {}

  record(): CellRecord {
    try {
      return this.measure();
    } catch (error) {
      return failedRecord(this.job, failureFrom(error), this.circumstances);
    }
  }

  private measure(): CellRecord {
    const { key, workload, machine } = this.job;
    const { input, measure } = workload;
    const training = this.train();
    const unoptimised = exited(this.stages.reference(), "the unoptimised program", false, input);
    const { program, counters } = this.compile(training);
    const simulation = simulate(program, {
      input: benchmarkInput(workload, input),
      maxCycles: input.maxCycles,
      machine,
      measure,
    });
    this.verify(exited(simulation, "the program", true, input), unoptimised);
    return passedRecord(
      key,
      this.circumstances,
      must(simulation.statistics, "statistics"),
      counters,
    );
  }

  private train(): Training | undefined {
    const { settings, workload } = this.job;
    const source = profileSource(settings);
    if (source === "none") return undefined;
    const input = (source === "train" && workload.train) || workload.input;
    if (source === "train" && !workload.train) {
      this.warn("profiled on the measured input, for want of a train input with the same defines");
    }
    this.circumstances.profiledOn = input.name;
    const training = this.stages.training(input);
    exited(training.first, `the training run on ${input.name}`, false, input);
    return training;
  }

  private compile(training: Training | undefined): Compilation {
    const { settings, machine, verify } = this.job;
    const compilation = this.stages
      .compiler(training)
      .compile({ settings, machine, verify: verify === "passes" }, (text) => this.warn(text));
    if (verify) verifyProgram(compilation.program, machine);
    return compilation;
  }

  private verify(actual: Behaviour, unoptimised: Behaviour): void {
    const { expected, tolerance } = this.job.workload;
    const wanted = this.stages.wanted(unoptimised);
    this.circumstances.verifiedAgainst = expected ? "expected" : "unoptimised";
    if (wanted.stdout.length + wanted.stderr.length + wanted.files.size === 0) {
      this.warn("it has no output, so only its exit status was checked");
    }
    const difference = firstDifference(actual, wanted, tolerance);
    if (difference === undefined) return;
    const blame =
      firstDifference(actual, unoptimised, tolerance) === undefined
        ? "The unoptimised program does the same, so check the expected output."
        : "The unoptimised program does otherwise: suspect undefined behaviour or a miscompile.";
    throw new CellFailure({ status: "mismatch", error: `${difference}\n${blame}` });
  }

  private warn(warning: string): void {
    this.circumstances.warnings.push(warning);
  }
}

function exited(run: Run, subject: string, timed: boolean, input: Input): Behaviour {
  const attempt = attemptOf(subject, timed, input.maxCycles, "the input's maxCycles");
  const failure = failureOf(run.outcome, attempt);
  if (failure) throw new CellFailure(failure);
  return behaviourOf(run);
}

/** Anything else is a fault of the host, which the pool records as a crash. */
function failureFrom(error: unknown): Failure {
  if (error instanceof CellFailure) return error.failure;
  if (
    error instanceof CompileError ||
    error instanceof PassFailure ||
    error instanceof InvalidIr ||
    error instanceof SimulationError
  ) {
    return { status: "compile-error", error: error.message };
  }
  throw error;
}
