/**
 * epicbench as a library: one function for each command. Paths are relative to the current folder.
 * Bad input rejects with an `InputError`, whose message is ready to print.
 */
export type { Changes } from "../report/changes/changes.ts";
export type { CellKey, CellRecord, FailedCell, PassedCell, Results } from "../report/format.ts";
export type { CycleRange } from "../simulator/timing/tracer.ts";
export type { CacheOptions } from "./cache/plan-cache.ts";
export { type Catalogue, listBuiltIns } from "./catalogue.ts";
export type {
  Dependence,
  DependenceProfile,
  ProfiledConstruct,
  ProfiledVariable,
} from "./depprofile/format.ts";
export { type DependenceOptions, profileDependences } from "./depprofile/index.ts";
export type { DependenceResult } from "./depprofile/job.ts";
export { InputError } from "./errors.ts";
export type { Reference } from "./files/reference.ts";
export { initProject, type ScaffoldedFile } from "./init.ts";
export { type BlessedFile, type BlessOptions, blessSuite } from "./native/bless.ts";
export {
  type BisectOptions,
  bisectProgram,
  type CompileOptions,
  compileProgram,
  type RunOptions,
  runProgram,
} from "./program.ts";
export type { AblationOptions } from "./study/ablation.ts";
export { type CheckedStudy, type CheckOptions, checkResults } from "./study/check.ts";
export { type CompareOptions, compareResults } from "./study/compare.ts";
export { drawReport, type ReportOptions, type StudyResult } from "./study/draw.ts";
export {
  type PlannedCell,
  planStudy,
  runAblation,
  runStudies,
  runStudy,
  type StudyOptions,
} from "./study/evaluate.ts";
export type { Progress } from "./study/execute.ts";
export type { Listeners, StudyProgress } from "./study/gather.ts";
export type { PlanOptions } from "./study/plan.ts";
export {
  type Difference,
  type ReproduceOptions,
  type Reproduction,
  reproduceResults,
} from "./study/reproduce.ts";
export type { BisectResult, Culprit } from "./toolchain/bisect/bisect.ts";
export type { CompileResult } from "./toolchain/listing.ts";
export type { RunResult } from "./toolchain/run.ts";
