/** Planning and running studies. */
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { at } from "../../compiler/ir/support.ts";
import { type CellKey, dataFiles, FORMAT_VERSION, type Results } from "../../report/index.ts";
import { type CacheOptions, cacheDirOf, cachedCells } from "../cache/plan-cache.ts";
import { DiskStore } from "../cache/store.ts";
import { Survey } from "../cache/survey.ts";
import { InputError, requireCount } from "../errors.ts";
import type { Reference } from "../files/reference.ts";
import { snapshotFiles } from "../snapshot/write.ts";
import { spellingOf, suggestion } from "../wording.ts";
import { type AblationOptions, ablationStudy } from "./ablation.ts";
import { finish, type ReportOptions, type StudyResult, styleOf } from "./draw.ts";
import { type Executor, localExecutor } from "./execute.ts";
import { ResultFolder } from "./folder.ts";
import { Gathering, gatherAll, type Listeners } from "./gather.ts";
import { manifestOf } from "./manifest.ts";
import { makePlan, type Plan, type PlanOptions } from "./plan.ts";

const EXECUTORS = ["local", "slurm"] as const;

export interface StudyOptions extends PlanOptions, CacheOptions, Listeners, ReportOptions {
  /** The result folder; by default `results/<name>`. */
  readonly out?: string;
  /** Cells to run at once on this host; by default one for each core. */
  readonly jobs?: number;
  /** Where the cells run; by default `local`. */
  readonly executor?: (typeof EXECUTORS)[number];
  /** False writes the results but draws nothing. */
  readonly report?: boolean;
  /** Hears what a cluster is doing, a line at a time. */
  readonly onStatus?: (line: string) => void;
}

export interface PlannedCell extends CellKey {
  readonly cached: boolean;
}

/** The cells that `runStudy` would run, in key order. */
export async function planStudy(
  study: Reference,
  options: PlanOptions & CacheOptions = {},
): Promise<PlannedCell[]> {
  return plannedCells(makePlan(study, options), options);
}

export async function plannedCells({ cells }: Plan, options: CacheOptions): Promise<PlannedCell[]> {
  const cached = await cachedCells(cells, options);
  return cells.map(({ key }, index) => ({ ...key, cached: cached[index] ?? false }));
}

/** Runs and checks every cell, and writes a result folder. A failed cell is a record, not an error. */
export async function runStudy(study: Reference, options: StudyOptions = {}): Promise<StudyResult> {
  const plan = makePlan(study, options);
  const { results, folder } = at(await runPlans([plan], [folderOf(plan, options)], options), 0);
  return finish(folder, results, options);
}

/** Measures what each technique of `config` is worth. */
export async function runAblation(
  config: Reference,
  options: AblationOptions & StudyOptions = {},
): Promise<StudyResult> {
  return runStudy(ablationStudy(config, options), options);
}

/**
 * Runs several studies at once, which is quicker where they have benchmarks in common. Each gets a folder of
 * its own name in `out`.
 */
export async function runStudies(
  studies: readonly Reference[],
  options: StudyOptions = {},
): Promise<StudyResult[]> {
  const plans = studies.map((study) => makePlan(study, options));
  const finished: StudyResult[] = [];
  for (const { folder, results } of await runPlans(plans, foldersIn(plans, options), options)) {
    finished.push(await finish(folder, results, { ...options, out: undefined }));
  }
  return finished;
}

/** A folder for each of several studies. */
export function foldersIn(plans: readonly Plan[], { out = "results" }: StudyOptions): string[] {
  const names = plans.map(({ study }) => study.name);
  // Some disks ignore case.
  const folded = names.map((name) => name.toLowerCase());
  const twice = names.find((_, index) => folded.indexOf(at(folded, index)) < index);
  if (twice === undefined) return names.map((name) => join(out, name));
  throw new InputError(`error: two of the studies are named "${twice}", and would share a folder`);
}

export function folderOf({ study }: Plan, { out }: StudyOptions): string {
  return out ?? join("results", study.name);
}

interface Stored {
  readonly results: Results;
  readonly folder: ResultFolder;
}

/** Gets as far as the stored results, and draws nothing. `paths` has each plan's folder. */
export async function runPlans(
  plans: readonly Plan[],
  paths: readonly string[],
  options: StudyOptions,
): Promise<Stored[]> {
  const { jobs = availableParallelism() } = options;
  requireCount("jobs", jobs);
  styleOf(options);
  const started = new Date();
  const cacheDir = cacheDirOf(options);
  const folders = paths.map((path) => new ResultFolder(path));
  const executor = await executorOf(plans, folders, jobs, options);
  for (const folder of folders) folder.prepare();
  const cache = cacheDir === undefined ? undefined : new DiskStore(cacheDir);
  cache?.sweep();
  const survey = await Survey.of(
    plans.flatMap(({ cells }) => cells),
    cache,
  );
  const runs = plans.map((plan) => ({
    plan,
    inputs: snapshotFiles(plan, survey),
    gathering: new Gathering(plan.cells, cache && { cache, survey }),
  }));
  await gatherAll(
    runs.map(({ gathering }) => gathering),
    executor,
    options,
  );
  for (const name of survey.changedFiles()) {
    options.onWarning?.(
      `${name} changed during the run, so these results may mix its versions; run again`,
    );
  }
  return runs.map(({ plan, inputs, gathering }, index) => {
    const { records, cellSeconds } = gathering.result();
    const results: Results = { formatVersion: FORMAT_VERSION, study: plan.study, cells: records };
    const folder = at(folders, index);
    const manifest = manifestOf(records, { started, jobs, cellSeconds });
    folder.replace(new Map([...inputs, ...dataFiles(results)]), manifest);
    return { results, folder };
  });
}

async function executorOf(
  plans: readonly Plan[],
  folders: readonly ResultFolder[],
  jobs: number,
  { executor = "local", onStatus: say = () => {} }: StudyOptions,
): Promise<Executor> {
  const name = spellingOf(executor, EXECUTORS);
  if (name === "local") return localExecutor(jobs);
  if (name === undefined) {
    throw new InputError(`error: unknown executor "${executor}"${suggestion(executor, EXECUTORS)}`);
  }
  if (plans.length !== 1) {
    throw new InputError("error: Slurm runs one study at a time, with that study's own options");
  }
  const { slurmExecutor } = await import("../slurm/executor.ts");
  return slurmExecutor({ folder: at(folders, 0).path, options: at(plans, 0).slurm, say });
}
