/** What ties a delivered record to a cell: its names, the build, and all that the cache goes by. */
import { keyOf } from "../cache/digest.ts";
import { DiskStore } from "../cache/store.ts";
import { Survey } from "../cache/survey.ts";
import type { CellJob } from "../jobs.ts";
import type { OrderedCell } from "./batch.ts";

export async function orderCells(
  jobs: readonly CellJob[],
  toolchain: string,
): Promise<OrderedCell[]> {
  const survey = await surveyOf(jobs);
  return jobs.map((job) => ({ fingerprint: fingerprintOf(job, toolchain, survey), job }));
}

export function surveyOf(jobs: readonly CellJob[]): Promise<Survey> {
  const cacheDir = jobs[0]?.cacheDir;
  return Survey.of(jobs, cacheDir === undefined ? undefined : new DiskStore(cacheDir));
}

export function fingerprintOf(job: CellJob, toolchain: string, survey: Survey): string {
  return keyOf(toolchain, job.key, job.repeat, survey.key(job));
}
