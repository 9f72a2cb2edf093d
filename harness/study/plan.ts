/** From a study to its cells. Whatever can be refused is refused here, before any work. */
import { basename } from "node:path";
import type { CellKey, StudyInfo } from "../../report/format.ts";
import { checkMachine } from "../../simulator/timing/geometry.ts";
import { SimulationError } from "../../simulator/types.ts";
import { isFile } from "../disk.ts";
import { InputError } from "../errors.ts";
import { type Knobs, loadKnobs, type Setup, setUp } from "../files/config.ts";
import { Item } from "../files/item.ts";
import { builtInNamed, type Described, type Reference } from "../files/reference.ts";
import { loadStudy, type Study } from "../files/study.ts";
import type { Benchmark } from "../files/suite.ts";
import type { CellJob, Workload } from "../jobs.ts";
import type { SlurmOptions } from "../slurm/options.ts";
import { setOptions, shellCommand } from "../wording.ts";
import { chooseCells, type Selection } from "./cells.ts";
import { exactGlob } from "./filter.ts";

export const DEFAULT_STUDY = "ilp";

/** What a bare `eval` runs: the current folder's study, as `init` writes it, or else `ilp`. */
export function defaultStudy(): string {
  return isFile("study.json") ? "./study.json" : DEFAULT_STUDY;
}

export interface PlanOptions extends Selection {
  /** Knobs that override every config's and, under `machine`, every machine's. */
  readonly set?: Readonly<Record<string, unknown>>;
}

export interface Plan {
  readonly study: StudyInfo;
  /** In key order. Cells of one benchmark and input share a workload object. */
  readonly cells: readonly CellJob[];
  /** How a repeat command starts. It names a study's file without its folder, a host path. */
  readonly command: string;
  readonly slurm: SlurmOptions;
  /** The absolute path of every JSON file that was read for it. */
  readonly files: readonly string[];
}

export function makePlan(reference: Reference, options: PlanOptions): Plan {
  const study = loadStudy(Item.option("eval", reference));
  const overrides = loadOverrides(study, options);
  const command = shellCommand(["epicbench", "eval", studyWord(study)]);
  const workloads = new Workloads();
  const cells = chooseCells(study, options).map(({ key, benchmark, config, machine }) => ({
    key,
    workload: workloads.get(benchmark, key.input),
    ...buildable(setUp(machine, { ...config.knobs, ...study.set, ...key.point, ...overrides })),
    repeat: `${command} ${repeatOptions(key, overrides)}`,
  }));
  return {
    study: studyInfo(study, cells, overrides),
    cells,
    command,
    slurm: {},
    files: study.path ? [study.path] : [],
  };
}

function loadOverrides({ baseline }: Study, { set }: PlanOptions): Knobs {
  const item = Item.option("--set", set);
  const overrides = loadKnobs(item);
  const taken = Object.keys(overrides).find((name) => name in baseline.set);
  if (taken === undefined) return overrides;
  throw item.error(`${taken} is what sets this study's baseline apart, so it cannot be overridden`);
}

class Workloads {
  private readonly made = new Map<Item, Workload>();

  get(benchmark: Benchmark, input: string): Workload {
    const entry = benchmark.input(input);
    const workload = this.made.get(entry) ?? benchmark.checkedWorkload(input);
    this.made.set(entry, workload);
    return workload;
  }
}

function buildable(setup: Setup): Setup {
  try {
    checkMachine(setup.machine);
    return setup;
  } catch (error) {
    throw error instanceof SimulationError ? new InputError(`error: ${error.message}`) : error;
  }
}

function studyWord({ name, path }: Study): string {
  return path === undefined || path === builtInNamed("study", name) ? name : basename(path);
}

/** The repeat has a folder of its own, so that it leaves the study's results alone. */
function repeatOptions(key: CellKey, overrides: Knobs): string {
  const selection = ["--filter", exactGlob(key), "--input", key.input, ...setOptions(overrides)];
  return shellCommand([...selection, "--out", "results/repeat", "--no-report"]);
}

function studyInfo(study: Study, cells: readonly CellJob[], overrides: Knobs): StudyInfo {
  const described = ({ name, description }: Described) => ({ name, description });
  const { config: baseline, set: point } = study.baseline;
  const configs = study.configs.includes(baseline) ? study.configs : [baseline, ...study.configs];
  const ran = (field: "config" | "suite", { name }: Described) =>
    cells.some(({ key }) => key[field] === name);
  const set = Object.entries({ ...study.set, ...overrides }).map(([name, value]) => [
    name,
    typeof value === "object" ? JSON.stringify(value) : value,
  ]);
  return {
    ...described(study),
    configs: configs
      .filter((config) => config === baseline || ran("config", config))
      .map(described),
    suites: study.suites.filter((suite) => ran("suite", suite)).map(described),
    baseline: { config: baseline.name, set: point },
    ...(set.length > 0 && { set: Object.fromEntries(set) }),
  };
}
