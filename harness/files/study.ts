/** Studies, with every suite, config and machine that they name loaded. */
import { isDeepStrictEqual } from "node:util";
import type { KnobValue } from "../../compiler/index.ts";
import { at } from "../../compiler/ir/support.ts";
import { spellingOf } from "../wording.ts";
import {
  DEFAULT_MACHINE,
  type Knobs,
  type Layer,
  loadConfig,
  loadKnobs,
  loadMachine,
} from "./config.ts";
import type { Item } from "./item.ts";
import { type Described, describe, follow, loadDistinct } from "./reference.ts";
import type { StudyFile } from "./schemas.ts";
import { loadSuite, type Suite } from "./suite.ts";
import { validate } from "./validate.ts";

const DEFAULT_INPUT = "ref";

export type Point = Readonly<Record<string, KnobValue>>;

export interface Study extends Described {
  /** The study's own file, unless it was given as an object. */
  readonly path: string | undefined;
  readonly suites: readonly Suite[];
  readonly configs: readonly Layer[];
  readonly machines: readonly Layer[];
  readonly inputs: readonly string[];
  readonly include: readonly Item<string>[];
  readonly exclude: readonly Item<string>[];
  readonly set: Knobs;
  readonly baseline: { readonly config: Layer; readonly set: Point };
}

export function loadStudy(reference: Item): Study {
  const item = validate("study", follow("study", reference));
  const listOr = <T>(field: Item<T | T[] | undefined>, fallback: T) =>
    field.holding(field.value ?? fallback).list<T>();
  const configs = loadDistinct("configs", item.field("configs").list(), loadConfig);
  const inputs = listOr(item.field("input"), DEFAULT_INPUT);
  return {
    ...describe("study", item),
    path: item.origin.file?.path,
    suites: loadDistinct("suites", item.field("suites").list(), loadSuite),
    configs,
    machines: loadDistinct("machines", listOr(item.field("machine"), DEFAULT_MACHINE), loadMachine),
    inputs: loadDistinct("inputs", inputs, ({ value }) => ({ name: value })).map(
      ({ name }) => name,
    ),
    include: item.field("include").list<string>(),
    exclude: item.field("exclude").list<string>(),
    set: loadKnobs(item.field("set")),
    baseline: loadBaseline(item.field("baseline"), configs),
  };
}

function loadBaseline(
  item: Item<StudyFile["baseline"]>,
  configs: readonly Layer[],
): Study["baseline"] {
  const { value } = item;
  if (value === undefined) return { config: at(configs, 0), set: {} };
  if (typeof value === "string") return { config: baselineConfig(item, configs), set: {} };
  const variant = item.holding(value);
  const set = Object.entries(loadKnobs(variant.field("set"))).map(([name, setting]) => {
    if (typeof setting !== "object") return [name, setting];
    throw variant
      .field("set")
      .error(`a baseline cannot set a list such as ${name}; give it a config`);
  });
  return { config: baselineConfig(variant.field("config"), configs), set: Object.fromEntries(set) };
}

/** One of the study's own configs by its name, or any other reference. */
function baselineConfig(reference: Item, configs: readonly Layer[]): Layer {
  const names = configs.map(({ name }) => name);
  const spelling = typeof reference.value === "string" && spellingOf(reference.value, names);
  const own = configs.find(({ name }) => name === spelling);
  if (own) return own;
  const config = loadConfig(follow("config", reference, names));
  const namesake = configs.find(({ name }) => name === config.name);
  if (!namesake || isDeepStrictEqual(namesake.knobs, config.knobs)) return namesake ?? config;
  throw reference.error(`two configs are named "${config.name}"`);
}
