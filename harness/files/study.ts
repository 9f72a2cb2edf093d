/** Studies, with every suite, config and machine that they name loaded. */
import { isDeepStrictEqual } from "node:util";
import { at } from "../../compiler/ir/support.ts";
import type { FigureRequest } from "../../report/figures/format.ts";
import type { MetricTable } from "../../report/tables/format.ts";
import type { Plugin } from "../plugins/describe.ts";
import type { SlurmOptions } from "../slurm/options.ts";
import { spellingOf } from "../wording.ts";
import { DEFAULT_MACHINE, type Layer, loadConfig, loadMachine } from "./config.ts";
import { type Ablation, readAblation } from "./factors.ts";
import { readFigures } from "./figures.ts";
import { Item, isObject } from "./item.ts";
import { type Knobs, KnobTable } from "./knob-table.ts";
import { kindOfCode } from "./misplaced.ts";
import type { KnownPlugins } from "./plugins.ts";
import { type Described, describe, fileOf, follow, loadDistinct, locate } from "./reference.ts";
import type { ClaimEntry, FigureEntry, StudyFile, TableEntry } from "./schemas/study.ts";
import { loadSuite, type Suite } from "./suite.ts";
import { type Axis, knobsAt, type Point, readChoices, readSweep } from "./sweep.ts";
import { readTables } from "./tables.ts";
import { validate } from "./validate.ts";

const DEFAULT_INPUT = "ref";

export interface Study extends Described {
  /** Where it was written, for errors about the whole of it. */
  readonly place: Item;
  /** The study's own file, unless it was given as an object. */
  readonly path: string | undefined;
  /** Every JSON file that was read for it. */
  readonly files: readonly string[];
  readonly suites: readonly Suite[];
  /** The config that an ablation starts from is among them; the baseline's need not be. */
  readonly configs: readonly Layer[];
  /** Those of any config. */
  readonly plugins: readonly Plugin[];
  readonly machines: readonly Layer[];
  readonly inputs: readonly string[];
  readonly include: readonly Item<string>[];
  readonly exclude: readonly Item<string>[];
  readonly set: Knobs;
  /** An axis that `--set` names has only that value, so that keys tell the truth. */
  readonly sweep: readonly Axis[];
  /** The sweep as it was written, whatever `--set` says. */
  readonly axes: readonly Axis[];
  /** The knobs that it may set. */
  readonly knobTable: KnobTable;
  readonly ablation: Ablation | undefined;
  readonly layouts: number;
  readonly baseline: { readonly config: Layer; readonly set: Point };
  /** What `--set` gave. */
  readonly overrides: Point;
  /** Undefined leaves them to the study's shape. */
  readonly figures: readonly FigureRequest[] | undefined;
  readonly tables: readonly MetricTable[];
  readonly claims: readonly Item<ClaimEntry>[];
  readonly slurm: SlurmOptions;
}

export function loadStudy(reference: Item, overridden?: Readonly<Record<string, unknown>>): Study {
  refuseSuite(reference);
  const item = validate("study", follow("study", reference));
  const listOr = <T>(field: Item<T | T[] | undefined>, fallback: T) =>
    field.holding(field.value ?? fallback).list<T>();
  const suites = loadDistinct("suites", item.field("suites").list(), loadSuite);
  const machines = loadDistinct(
    "machines",
    listOr(item.field("machine"), DEFAULT_MACHINE),
    loadMachine,
  );
  const inputs = listOr(item.field("input"), DEFAULT_INPUT);
  loadDistinct("inputs", inputs, ({ value }) => ({ name: value.toLowerCase() }));
  const cast = loadConfigs(item);
  const layers = [...cast.configs, cast.baseline, ...machines];
  const plugins = [...new Set(layers.flatMap((layer) => layer.plugins))];
  const knobTable = KnobTable.ofStudy(plugins.map(({ group }) => group));
  const figures = readFigures(
    item.field("figures").list<string | FigureEntry>(),
    suites.map(({ name }) => name),
  );
  const parts = [...suites, ...layers, ...figures];
  return {
    ...describe("study", item),
    place: item,
    path: fileOf(item)[0],
    files: [...new Set([...fileOf(item), ...parts.flatMap(({ files }) => files)])],
    suites,
    configs: cast.configs,
    plugins,
    machines,
    inputs: inputs.map(({ value }) => value),
    include: item.field("include").list<string>(),
    exclude: item.field("exclude").list<string>(),
    knobTable,
    ...readSettings(item, cast, knobTable, overridden),
    layouts: item.value.layouts ?? 1,
    figures: item.value.figures && figures.map(({ request }) => request),
    tables: readTables(
      item.field("tables").list<TableEntry>(),
      plugins,
      [...cast.configs, cast.baseline].map(({ name }) => name),
    ),
    claims: item.field("claims").list<ClaimEntry>(),
    slurm: item.value.slurm ?? {},
  };
}

interface Cast {
  readonly configs: readonly Layer[];
  readonly from: Layer | undefined;
  readonly baseline: Layer;
}

function loadConfigs(item: Item<StudyFile>): Cast {
  const { ablate, baseline } = item.value;
  const known: KnownPlugins = new Map();
  const listed = loadDistinct("configs", item.field("configs").list(), (reference) =>
    loadConfig(reference, known),
  );
  const from = ablate && configAmong(listed, item.child("ablate").child("from"), known);
  const configs = from && !listed.includes(from) ? [from, ...listed] : listed;
  if (configs.length === 0) throw item.error('a study needs "configs" or "ablate"');
  if (baseline === undefined) return { configs, from, baseline: from ?? at(configs, 0) };
  const place = item.child("baseline");
  const reference = typeof baseline === "string" ? place : place.child("config");
  return { configs, from, baseline: configAmong(configs, reference, known) };
}

/** One of the study's own configs by its name, or any other reference. */
function configAmong(configs: readonly Layer[], reference: Item, known: KnownPlugins): Layer {
  const names = configs.map(({ name }) => name);
  const spelling = typeof reference.value === "string" && spellingOf(reference.value, names);
  const own = configs.find(({ name }) => name === spelling);
  if (own) return own;
  const config = loadConfig(follow("config", reference, names), known);
  const namesake = configs.find(({ name }) => name === config.name);
  if (!namesake) return config;
  const contents = ({ knobs, plugins }: Layer) => [knobs, plugins];
  if (isDeepStrictEqual(contents(namesake), contents(config))) return namesake;
  throw reference.error(`two configs are named "${config.name}"`);
}

function readSettings(
  item: Item<StudyFile>,
  cast: Cast,
  table: KnobTable,
  overridden: Readonly<Record<string, unknown>> | undefined,
): Pick<Study, "set" | "sweep" | "axes" | "ablation" | "baseline" | "overrides"> {
  const { ablate, baseline } = item.value;
  const set = table.read(item.field("set").entries());
  const axes = readSweep(item.field("sweep"), table);
  const apart =
    typeof baseline === "object"
      ? readChoices(item.field("baseline").holding(baseline).field("set"), axes, table)
      : [];
  const option = Item.option("--set", overridden);
  const overrides = readChoices(option, axes, table);
  const taken = overrides.find(({ axis }) => apart.some((choice) => choice.axis === axis));
  if (taken) {
    throw option.error(
      `${taken.axis} is what sets this study's baseline apart, so it cannot be overridden`,
    );
  }
  const sweep = axes.map((axis) => {
    const choice = overrides.find((override) => override.axis === axis.name);
    return choice ? { ...axis, choices: [choice], knobs: Object.keys(choice.knobs) } : axis;
  });
  const decided = [...sweep.flatMap(({ knobs }) => knobs), ...Object.keys(knobsAt(overrides))];
  const ablation =
    ablate &&
    cast.from &&
    readAblation(item.field("ablate").holding(ablate), cast.from, { table, set, decided });
  return { set, sweep, axes, ablation, baseline: { config: cast.baseline, set: apart }, overrides };
}

function refuseSuite(reference: Item): void {
  const { value } = reference;
  const path =
    typeof value === "string" && (locate("study", reference) ?? locate("suite", reference));
  const item = path && !kindOfCode(path) ? Item.read(path) : reference;
  if (!isObject(item.value) || !spellingOf("benchmarks", Object.keys(item.value))) return;
  const suite = typeof value === "string" ? JSON.stringify(value) : "{ ... }";
  throw item.error(
    "this is a suite, and eval needs a study, which also names the configs to compare. " +
      `Save this as study.json and run "epicbench eval study.json":\n` +
      `  { "suites": [${suite}], "configs": ["O-NS", "I-CS"] }`,
  );
}
