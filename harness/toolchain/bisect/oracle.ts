/** Knows how the unoptimised program behaves, and judges any stage of it against that. */
import type { Profiler, Program } from "../../../compiler/index.ts";
import {
  type GuestInput,
  type Run,
  run,
  simulate,
  type TaskOrder,
} from "../../../simulator/index.ts";
import { InputError, messageOf } from "../../errors.ts";
import type { ProgramJob, RunJob } from "../../jobs.ts";
import { orderDifference, raceErrors } from "../concurrency.ts";
import { type Behaviour, behaviourOf, firstDifference } from "../equivalence.ts";
import { type Attempt, attemptOf, failureOf, instructionBudget } from "../failure.ts";
import { measuredInput, trainingInput } from "../inputs.ts";
import { Training } from "../training.ts";

export type TrainingOptions = Partial<Pick<ProgramJob, "trainArgs" | "trainStdin">>;

export class Oracle {
  readonly warnings = new Set<string>();
  readonly profiler: Profiler | undefined;
  private readonly input: GuestInput;
  private readonly wanted: Behaviour;
  private readonly trainArgs: readonly string[] | undefined;
  /** Set once the training run has asked for it. */
  private trainStdin: Uint8Array | undefined;

  constructor(
    private readonly job: RunJob,
    linked: Program,
  ) {
    const warn = (warning: string) => this.warnings.add(warning);
    const untimed = { engine: job.engine, maxCycles: instructionBudget(job.maxCycles) };
    this.input = measuredInput(job, warn);
    const reference = run(linked, { ...untimed, input: this.input });
    this.wanted = this.finished(reference, "the unoptimised program");
    const fault = this.faultOfTasks(linked);
    if (fault !== undefined) throw beforeAnyPass(fault);
    const input = trainingInput(job, this.input);
    if (!input) return;
    const stdin = () => {
      this.trainStdin ??= typeof input.stdin === "function" ? input.stdin() : input.stdin;
      return this.trainStdin;
    };
    const training = new Training(linked, { ...untimed, input: { ...input, stdin } });
    this.finished(training.first, "the training run");
    this.profiler = training.profiler(warn);
    this.trainArgs = input.args.slice(1);
  }

  /** How this program departs from the unoptimised one, if it does. */
  difference(program: Program): string | undefined {
    const { machine, engine } = this.job;
    const timed = program.functions.every((fn) => fn.form === "bundled");
    const attempt = this.attempt("the program", timed);
    let result: Run;
    try {
      result = simulate(program, { input: this.input, machine, engine, maxCycles: attempt.budget });
    } catch (error) {
      if (error instanceof InputError) throw error;
      return `the simulator cannot run the program: ${messageOf(error)}`;
    }
    const failure = failureOf(result.outcome, attempt);
    if (failure) return failure.error;
    return firstDifference(behaviourOf(result), this.wanted) ?? this.faultOfTasks(program);
  }

  trainingOptions(): TrainingOptions {
    const { trainArgs, trainStdin } = this;
    return {
      trainArgs: trainArgs?.length ? trainArgs : undefined,
      trainStdin: trainStdin?.length ? trainStdin : undefined,
    };
  }

  private faultOfTasks(program: Program): string | undefined {
    const attempt = this.attempt("the program", false);
    const options = { input: this.input, engine: this.job.engine, maxCycles: attempt.budget };
    const [race] = this.job.checkRaces ? raceErrors(program, options, attempt) : [];
    const runIn = (taskOrder: TaskOrder) => run(program, { ...options, taskOrder });
    return race ?? orderDifference(program, runIn, attempt, this.wanted);
  }

  private finished(result: Run, subject: string): Behaviour {
    const failure = failureOf(result.outcome, this.attempt(subject, false));
    if (!failure) return behaviourOf(result);
    throw beforeAnyPass(failure.error);
  }

  private attempt(subject: string, timed: boolean): Attempt {
    return attemptOf(subject, timed, this.job.maxCycles, "--max-cycles");
  }
}

function beforeAnyPass(error: string): InputError {
  return new InputError(`${error}\nThat was before any pass, so there is none to blame.`);
}
