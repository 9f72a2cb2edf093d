/** One cell of a study: front end, profile, compile, simulate, verify, record. */
import { isDeepStrictEqual } from "node:util";
import { CompileError, InvalidIr, PassFailure } from "../../compiler/index.ts";
import { must } from "../../compiler/ir/support.ts";
import type { PluginPass } from "../../compiler/plugin/pass.ts";
import type { CellRecord } from "../../report/format.ts";
import { type Run, SimulationError } from "../../simulator/index.ts";
import { DiskStore } from "../cache/store.ts";
import type { CellJob, Input } from "../jobs.ts";
import { describePlugin, type Plugin } from "../plugins/describe.ts";
import { loadPlugins } from "../plugins/load.ts";
import {
  type Circumstances,
  type Failure,
  failedRecord,
  passedRecord,
  renamedRecord,
} from "../records.ts";
import { Binary } from "./binary.ts";
import { type Behaviour, behaviourOf, firstDifference } from "./equivalence.ts";
import { type Attempt, attemptOf, failureOf } from "./failure.ts";
import { SharedStages } from "./stages.ts";
import { profileSource } from "./training.ts";

/** V8's words for memory that the host would not give, which another try may get. */
const OUT_OF_MEMORY = /allocation failed|out of memory|could not allocate/i;

/** Keeps the shared stages of the last workload, since its other cells usually come next. */
export class CellRunner {
  private last:
    | { readonly stages: SharedStages; readonly cacheDir: string | undefined }
    | undefined;
  /** The hash that each plugin had when this thread loaded it, by path. */
  private readonly loaded = new Map<string, string>();

  /** A fault of the host is thrown, and so a crash is never stored. */
  async run(job: CellJob): Promise<CellRecord> {
    const stages = this.stagesFor(job);
    const key = stages.keys.record(job);
    const stored = stages.store.get<CellRecord>("record", key);
    if (stored) return renamedRecord(stored, job);
    const plugins = await loadPlugins(job.plugins);
    for (const plugin of job.plugins) this.requireUnchanged(plugin);
    const record = new Cell(job, stages, plugins).record();
    stages.store.put("record", key, record);
    return record;
  }

  private stagesFor({ workload, cacheDir }: CellJob): SharedStages {
    const { last } = this;
    if (last && last.cacheDir === cacheDir && isDeepStrictEqual(last.stages.workload, workload)) {
      return last.stages;
    }
    const cache = cacheDir === undefined ? undefined : new DiskStore(cacheDir);
    this.last = { stages: new SharedStages(workload, cache), cacheDir };
    return this.last.stages;
  }

  /** The work of an edited plugin must not be stored under the hash that it was planned with. */
  private requireUnchanged({ path, hash, group }: Plugin): void {
    if (!this.loaded.has(path)) this.loaded.set(path, describePlugin(path).hash);
    if (this.loaded.get(path) !== hash)
      throw new Error(`plugin ${group.name} was edited during the run`);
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
    private readonly plugins: readonly PluginPass[],
  ) {}

  record(): CellRecord {
    try {
      return this.measure();
    } catch (error) {
      return failedRecord(this.job, failureFrom(error), this.circumstances);
    }
  }

  private measure(): CellRecord {
    const { key, workload } = this.job;
    const { input } = workload;
    const trainedOn = this.train();
    const unoptimised = exited(this.stages.reference(), "the unoptimised program", false, input);
    const binary = new Binary(this.job, this.stages, this.plugins, trainedOn);
    const { codeHash, counters, warnings } = binary.summary;
    for (const warning of warnings) this.warn(warning);
    const simulation = binary.simulate();
    const actual = exited(simulation, "the program", true, input);
    const untimed = attemptFor("the program", false, input);
    // A race says more than the wrong output that it may cause.
    const races = this.job.checkRaces ? binary.raceErrors(untimed) : [];
    if (races.length > 0) throw new CellFailure({ status: "mismatch", error: races.join("\n") });
    const wanted = this.stages.wanted(unoptimised);
    this.verify(actual, wanted, unoptimised);
    const error = binary.orderDifference(wanted, untimed);
    if (error !== undefined) throw new CellFailure({ status: "mismatch", error });
    const statistics = must(simulation.statistics, "statistics");
    const record = passedRecord(key, this.circumstances, statistics, counters);
    return { ...record, codeHash, ...binary.hotLines(statistics) };
  }

  /** Gives the input that was profiled, if one was. */
  private train(): Input | undefined {
    const { settings, workload } = this.job;
    const source = profileSource(settings);
    if (source === "none") return undefined;
    const input = (source === "train" && workload.train) || workload.input;
    if (source === "train" && !workload.train) {
      this.warn("profiled on the measured input, for want of a train input with the same defines");
    }
    this.circumstances.profiledOn = input.name;
    exited(this.stages.training(input).first, `the training run on ${input.name}`, false, input);
    return input;
  }

  private verify(actual: Behaviour, wanted: Behaviour, unoptimised: Behaviour): void {
    const { expected, tolerance } = this.job.workload;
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

function attemptFor(subject: string, timed: boolean, input: Input): Attempt {
  return attemptOf(subject, timed, input.maxCycles, "the input's maxCycles");
}

function exited(run: Run, subject: string, timed: boolean, input: Input): Behaviour {
  const failure = failureOf(run.outcome, attemptFor(subject, timed, input));
  if (failure) throw new CellFailure(failure);
  return behaviourOf(run);
}

/** Anything else is a fault of the host, which the pool records as a crash. */
function failureFrom(error: unknown): Failure {
  if (error instanceof CellFailure) return error.failure;
  if (error instanceof PassFailure && OUT_OF_MEMORY.test(error.message)) throw error;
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
