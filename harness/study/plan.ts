/** From a study to its cells. Whatever can be refused is refused here, before any work. */
import { basename } from "node:path";
import type { StudyInfo } from "../../report/format.ts";
import { type CellKey, cellId, sortedEntries } from "../../report/key.ts";
import { isFile } from "../disk.ts";
import { Item } from "../files/item.ts";
import type { Knobs } from "../files/knob-table.ts";
import { builtInNamed, type Described, type Reference } from "../files/reference.ts";
import { loadStudy, type Study } from "../files/study.ts";
import { type Axis, knobsAt, labelOf, labelsAt } from "../files/sweep.ts";
import type { CellJob } from "../jobs.ts";
import type { SlurmOptions } from "../slurm/options.ts";
import { setOptions, shellCommand } from "../wording.ts";
import { ablateWords } from "./ablation.ts";
import { chooseCells, type Selection } from "./cells.ts";
import { claimsOf } from "./claims.ts";
import { exactGlob } from "./filter.ts";
import { SharedParts } from "./parts.ts";
import { publishedFor } from "./published.ts";
import { warningsOf } from "./warnings.ts";

const DEFAULT_STUDY = "ilp";

export interface PlanOptions extends Selection {
  /** Knobs that override every config's and, under `machine`, every machine's. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Fails each cell whose tasks have a race. */
  readonly checkRaces?: boolean;
}

export interface Plan {
  readonly study: StudyInfo;
  /** In key order. Cells share one object for equal workloads, and one for equal machines. */
  readonly cells: readonly CellJob[];
  /** How a repeat command starts. It names a study's file without its folder, a host path. */
  readonly command: string;
  readonly slurm: SlurmOptions;
  /** The absolute path of every JSON file that was read for it. */
  readonly files: readonly string[];
}

/** What a bare `eval` runs: the current folder's study, as `init` writes it, or else `ilp`. */
export function defaultStudy(): string {
  return isFile("study.json") ? "./study.json" : DEFAULT_STUDY;
}

export function makePlan(reference: Reference, options: PlanOptions): Plan {
  const ablate = ablateWords(reference);
  const study = loadStudy(Item.option(ablate ? "ablate" : "eval", reference), options.set);
  const command = shellCommand(["epicbench", ...(ablate ?? ["eval", studyWord(study)])]);
  const { checkRaces } = options;
  const parts = new SharedParts(study);
  const cells = chooseCells(study, options).map(({ key, benchmark, arm }) => ({
    key,
    workload: parts.workload(benchmark, key.input, arm),
    ...parts.setup(arm),
    ...(checkRaces && { checkRaces }),
    repeat: `${command} ${repeatOptions(study, key)}${checkRaces ? " --check-races" : ""}`,
  }));
  const warnings = warningsOf(study, parts.knobsByArm(), parts.workloads());
  const { slurm, files } = study;
  const claims = claimsOf(study, options);
  const info = { ...studyInfo(study, cells, warnings), ...(claims.length > 0 && { claims }) };
  return { study: info, cells, command, slurm, files };
}

function studyWord({ name, path }: Study): string {
  return path === undefined || path === builtInNamed("study", name) ? name : basename(path);
}

/** The repeat has a folder of its own, so that it leaves the study's results alone. */
function repeatOptions(study: Study, key: CellKey): string {
  const { sweep, baseline, ablation, machines, layouts, overrides } = study;
  const namesSuffice =
    sweep.length + baseline.set.length === 0 && !ablation && machines.length * layouts === 1;
  return shellCommand([
    ...["--filter", namesSuffice ? exactGlob(key) : cellId(key), "--input", key.input],
    ...setOptions(labelsAt(overrides)),
    ...["--out", "results/repeat", "--no-report"],
  ]);
}

function studyInfo(study: Study, cells: readonly CellJob[], warnings: string[]): StudyInfo {
  const { baseline, sweep, ablation, layouts, figures, tables } = study;
  const described = ({ name, description }: Described) => ({ name, description });
  const configs = study.configs.includes(baseline.config)
    ? study.configs
    : [baseline.config, ...study.configs];
  const ran = (field: "config" | "suite", { name }: Described) =>
    cells.some(({ key }) => key[field] === name);
  const common = Object.entries(study.set).filter(
    ([knob]) => !sweep.some(({ name }) => name === knob),
  );
  const set = settingsOf({ ...Object.fromEntries(common), ...knobsAt(study.overrides) });
  const shown = configs.filter((config) => config === baseline.config || ran("config", config));
  const published = publishedFor(
    study.suites,
    shown,
    cells.map(({ key }) => key),
  );
  return {
    ...described(study),
    configs: shown.map((config) => ({ ...described(config), knobs: settingsOf(config.knobs) })),
    suites: study.suites.filter((suite) => ran("suite", suite)).map(described),
    baseline: { config: baseline.config.name, set: labelsAt(baseline.set) },
    ...(Object.keys(set).length > 0 && { set }),
    ...(sweep.length > 0 && { sweep: sweep.map(axisInfo) }),
    ...(ablation && {
      ablation: {
        from: ablation.from.name,
        mode: ablation.mode,
        factors: ablation.factors.map(({ name, knobs }) => ({ name, set: settingsOf(knobs) })),
      },
    }),
    ...(layouts > 1 && { layouts }),
    ...(warnings.length > 0 && { warnings }),
    ...(figures && { figures: [...figures] }),
    ...(tables.length > 0 && { tables: [...tables] }),
    ...(published.length > 0 && { published }),
  };
}

function axisInfo({ name, choices, isLabel }: Axis): NonNullable<StudyInfo["sweep"]>[number] {
  const cases = choices.map(({ label, knobs }) => ({
    name: String(label),
    set: settingsOf(knobs),
  }));
  return { name, values: choices.map(({ label }) => label), ...(isLabel && { cases }) };
}

function settingsOf(knobs: Knobs): CellKey["point"] {
  return Object.fromEntries(sortedEntries(knobs).map(([name, value]) => [name, labelOf(value)]));
}
