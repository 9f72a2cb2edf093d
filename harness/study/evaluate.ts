/** Planning, running and reporting a study. */
import { availableParallelism } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import {
  type CellKey,
  type CellRecord,
  compareKeys,
  dataFiles,
  drawnFiles,
  FORMAT_VERSION,
  parseResults,
  REPORT_FILE,
  RESULTS_FILE,
  type Results,
  ResultsError,
} from "../../report/index.ts";
import { isFile, readText, shownPath } from "../disk.ts";
import { InputError, requireCount } from "../errors.ts";
import type { Reference } from "../files/reference.ts";
import { executeCells, type Progress } from "./execute.ts";
import { ResultFolder } from "./folder.ts";
import { manifestOf } from "./manifest.ts";
import { makePlan, type Plan, type PlanOptions } from "./plan.ts";

export interface StudyOptions extends PlanOptions {
  /** The result folder; by default `results/<name>`. */
  readonly out?: string;
  /** Cells to run at once; by default one for each core. */
  readonly jobs?: number;
  /** False writes the results but draws nothing. */
  readonly report?: boolean;
  /** Called as each cell ends. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface StudyResult {
  readonly results: Results;
  readonly folder: string;
  /** The path of the report, if one was drawn. */
  readonly report: string | undefined;
}

/** The cells that `runStudy` would run, in key order. */
export async function planStudy(study: Reference, options: PlanOptions = {}): Promise<CellKey[]> {
  return makePlan(study, options).cells.map(({ key }) => key);
}

/** Runs and checks every cell, and writes a result folder. A failed cell is a record, not an error. */
export async function runStudy(study: Reference, options: StudyOptions = {}): Promise<StudyResult> {
  return runPlan(makePlan(study, options), options);
}

export async function runPlan(plan: Plan, options: StudyOptions): Promise<StudyResult> {
  const {
    out = join("results", plan.study.name),
    jobs = availableParallelism(),
    report = true,
  } = options;
  requireCount("jobs", jobs);
  const folder = new ResultFolder(resolve(out));
  folder.prepare();
  const started = new Date();
  const cells: CellRecord[] = [];
  const cellSeconds = new Map<string, number>();
  await executeCells(plan.cells, jobs, (progress) => {
    cells.push(progress.record);
    cellSeconds.set(progress.record.id, progress.seconds);
    options.onProgress?.(progress);
  });
  const results: Results = {
    formatVersion: FORMAT_VERSION,
    study: plan.study,
    cells: cells.sort(compareKeys),
  };
  folder.replace(dataFiles(results), manifestOf(plan, { started, jobs, cellSeconds }));
  return { results, folder: folder.path, report: report ? await draw(folder, results) : undefined };
}

/** Makes a result folder's CSV files, figures and report again from its `results.json`. */
export async function drawReport(path: string): Promise<StudyResult> {
  const folder = new ResultFolder(resolve(basename(path) === RESULTS_FILE ? dirname(path) : path));
  const results = readResults(join(folder.path, RESULTS_FILE));
  const tables = dataFiles(results);
  tables.delete(RESULTS_FILE);
  folder.add(tables);
  return { results, folder: folder.path, report: await draw(folder, results) };
}

async function draw(folder: ResultFolder, results: Results): Promise<string> {
  folder.add(await drawnFiles(results));
  return join(folder.path, REPORT_FILE);
}

function readResults(file: string): Results {
  if (!isFile(file)) {
    const folder = shownPath(dirname(file));
    throw new InputError(
      `${folder}: error: there is no ${RESULTS_FILE} here; "epicbench eval" writes one`,
    );
  }
  try {
    return parseResults(readText(file), shownPath(file));
  } catch (error) {
    throw error instanceof ResultsError ? new InputError(`error: ${error.message}`) : error;
  }
}
