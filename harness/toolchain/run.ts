/** Compiles, profiles and simulates one program. */
import { type Compilation, compile, type PluginPass, type Program } from "../../compiler/index.ts";
import type { CellRecord } from "../../report/format.ts";
import {
  checkMachine,
  type GuestInput,
  type GuestOutput,
  type Run,
  run as runUntimed,
  type Simulation,
  type SimulationOptions,
  type Statistics,
  simulate,
  type TaskOrder,
  trace,
} from "../../simulator/index.ts";
import { InputError } from "../errors.ts";
import type { RunJob } from "../jobs.ts";
import { loadPlugins } from "../plugins/load.ts";
import { type Circumstances, type Failure, failedRecord, passedRecord } from "../records.ts";
import { annotation } from "./annotate/annotation.ts";
import { hotLines } from "./annotate/hot-lines.ts";
import { chargedInstrs } from "./annotate/origins.ts";
import { SourceText } from "./annotate/source-text.ts";
import { traceText } from "./annotate/trace.ts";
import { orderDifference, raceErrors } from "./concurrency.ts";
import { behaviourOf, firstDifference } from "./equivalence.ts";
import { type Attempt, attemptOf, failureOf } from "./failure.ts";
import { linkSources, readProgramText } from "./front-end.ts";
import { type Compiler, compilerFor } from "./halves.ts";
import { measuredInput, trainingInput } from "./inputs.ts";
import { passOptions } from "./pass-options.ts";
import { isInLibc, SourceFiles } from "./source-files.ts";
import { Training } from "./training.ts";

export interface RunResult extends Readonly<GuestOutput> {
  /** The program's exit status; absent if it trapped or spent its budget. */
  readonly exitCode: number | undefined;
  /** Absent if the program was IR that ran untimed to its end. */
  readonly record: CellRecord | undefined;
  /** The C front end's warnings. */
  readonly diagnostics: readonly string[];
  /** What casts doubt on the run, which the record has too, and why a view is missing. */
  readonly warnings: readonly string[];
  /** If it was asked for and the program exited: its hot source and bundles, with their cycles. */
  readonly annotation?: string;
  /** If it was asked for and the timed run got that far: each cycle's issue group or stall. */
  readonly trace?: string;
  /** If they were asked for and the program exited: an error for each race. */
  readonly races?: readonly string[];
}

/** In place of the config's name, for code that no pass touches. */
const AS_WRITTEN = "as-written";

export async function runJob(job: RunJob): Promise<RunResult> {
  checkMachine(job.machine);
  const plugins = await loadPlugins(job.plugins);
  const given = readProgramText(job.sources, job.machine);
  const files = new SourceFiles(job.sources);
  if (!given) {
    const { program, diagnostics } = linkSources(job.sources, files);
    return new ProgramRun(job, files, diagnostics).compileAndMeasure(program, compile, plugins);
  }
  const compiler = compilerFor(given);
  if (compiler) return new ProgramRun(job, files).compileAndMeasure(given, compiler, plugins);
  const asWritten = { ...job, key: { ...job.key, config: AS_WRITTEN } };
  return new ProgramRun(asWritten, files).measure({ program: given, counters: {}, remarks: [] });
}

class ProgramRun {
  private readonly circumstances: Circumstances = {
    verifiedAgainst: null,
    profiledOn: null,
    warnings: [],
  };
  private readonly input: GuestInput;
  private readonly views: { annotation?: string; trace?: string; races?: string[] } = {};

  constructor(
    private readonly job: RunJob,
    private readonly files: SourceFiles,
    private readonly diagnostics: readonly string[] = [],
  ) {
    this.input = measuredInput(job, this.warn);
  }

  compileAndMeasure(
    linked: Program,
    compiler: Compiler,
    plugins: readonly PluginPass[],
  ): RunResult {
    const { engine } = this.job;
    const input = trainingInput(this.job, this.input);
    const replayed = input === this.input;
    const attempt = this.attempt(replayed ? "the program" : "the training run", false);
    const training = input && new Training(linked, { input, engine, maxCycles: attempt.budget });
    if (training) {
      this.circumstances.profiledOn = replayed ? this.job.key.input : "train";
      // Speculation could hide from the timed run a trap that this run has met.
      const failure = failureOf(training.first.outcome, attempt);
      if (failure) return this.failed(failure, replayed ? training.first.output : noOutput());
    }
    const profiler = training?.profiler(this.warn);
    const compilation = compiler(linked, passOptions(this.job, plugins, profiler));
    return this.measure(compilation, replayed ? training?.first : undefined);
  }

  measure(compilation: Compilation, reference?: Run): RunResult {
    const { program } = compilation;
    const { machine, engine } = this.job;
    const timed = program.functions.every((fn) => fn.form === "bundled");
    const attempt = this.attempt("the program", timed);
    if (!timed) this.refuseViews();
    const options = { input: this.input, machine, engine, maxCycles: attempt.budget };
    const run = simulate(program, options);
    this.trace(program, options, run);
    const failure = failureOf(run.outcome, attempt);
    if (failure) return this.failed(failure, run.output);
    if (reference) this.compare(run, reference);
    this.checkTasks(program, run);
    const record = run.statistics && this.record(compilation, run.statistics);
    return this.result(run.output, behaviourOf(run).exitCode, record);
  }

  private record({ program, counters, remarks }: Compilation, statistics: Statistics): CellRecord {
    const { job, files } = this;
    const charged = chargedInstrs(program, statistics.sites);
    const hot = hotLines(charged, remarks, new SourceText(files, (file) => !isInLibc(file)));
    if (job.annotate) {
      this.views.annotation = annotation(charged, hot.remarks, new SourceText(files, () => true));
    }
    return { ...passedRecord(job.key, this.circumstances, statistics, counters), ...hot };
  }

  private trace(program: Program, options: SimulationOptions, run: Simulation): void {
    const range = this.job.trace;
    if (!range || range.from > (run.statistics?.programCycles ?? options.maxCycles ?? 0)) return;
    const events = trace(program, options, range);
    if (events.length > 0) this.views.trace = traceText(program, events, run);
  }

  private refuseViews(): void {
    const { annotate, trace } = this.job;
    if (!annotate && !trace) return;
    const problem = "there are no cycles to show, since IR from inside the back end runs untimed";
    throw new InputError(`${annotate ? "--annotate" : "--trace"}: error: ${problem}`);
  }

  private missingViews(record: CellRecord | undefined): string[] {
    const { job, views } = this;
    const notes: string[] = [];
    if (job.annotate && !views.annotation) notes.push("only a run that exits can be annotated");
    if (job.trace && !views.trace) {
      const why =
        record?.status === "ok"
          ? `the program ends in cycle ${record.programCycles}`
          : `the timed run did not reach cycle ${Math.max(job.trace.from, 1)}`;
      notes.push(`there is nothing to trace: ${why}`);
    }
    return notes;
  }

  private compare(run: Run, reference: Run): void {
    const difference = firstDifference(behaviourOf(run), behaviourOf(reference));
    if (difference === undefined) this.circumstances.verifiedAgainst = "unoptimised";
    else {
      this.warn(
        "optimising changed the output: the program prints an address, has undefined behaviour " +
          `or was miscompiled; "epicbench bisect" names the pass\n${difference}`,
      );
    }
  }

  private checkTasks(program: Program, run: Run): void {
    const attempt = this.attempt("the program", false);
    const options = { input: this.input, engine: this.job.engine, maxCycles: attempt.budget };
    if (this.job.checkRaces) this.views.races = raceErrors(program, options, attempt);
    const runIn = (taskOrder: TaskOrder) => runUntimed(program, { ...options, taskOrder });
    const difference = orderDifference(program, runIn, attempt, behaviourOf(run));
    if (difference === undefined) return;
    this.circumstances.verifiedAgainst = null;
    this.warn(
      "the order of tasks changes the output: the program prints an address or has a race; " +
        `--check-races finds a race, and "epicbench bisect" names the pass\n${difference}`,
    );
  }

  private attempt(subject: string, timed: boolean): Attempt {
    return attemptOf(subject, timed, this.job.maxCycles, "--max-cycles");
  }

  private failed(failure: Failure, output: GuestOutput): RunResult {
    return this.result(output, undefined, failedRecord(this.job, failure, this.circumstances));
  }

  private result(output: GuestOutput, exitCode?: number, record?: CellRecord): RunResult {
    const { diagnostics, circumstances } = this;
    const warnings = [...circumstances.warnings, ...this.missingViews(record)];
    return { ...output, exitCode, record, diagnostics, warnings, ...this.views };
  }

  private readonly warn = (warning: string): void => {
    const { warnings } = this.circumstances;
    if (!warnings.includes(warning)) warnings.push(warning);
  };
}

function noOutput(): GuestOutput {
  return { stdout: new Uint8Array(), stderr: new Uint8Array(), files: new Map() };
}
