/** The study that `epicbench ablate` runs without a file. */
import { basename, isAbsolute } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { loadConfig } from "../files/config.ts";
import { Item, isObject } from "../files/item.ts";
import { follow, type Reference } from "../files/reference.ts";
import { validate } from "../files/validate.ts";

/** The built-in study whose suites an ablation runs unless it is given others. */
const MODEL_STUDY = "ilp";
const MAX_NAME_LENGTH = 100;

export interface AblationOptions {
  /** By default those of the `ilp` study. */
  readonly suites?: readonly string[];
  /** `leave-one-out` (the default), `add-one` or `factorial`. */
  readonly mode?: string;
}

/** An inline study of a config's default factors. Each mode has its own name, and so its own folder. */
export function ablationStudy(config: Reference, options: AblationOptions = {}): Reference {
  const { name } = loadConfig(Item.option("ablate", config));
  const mode = options.mode?.toLowerCase() ?? "leave-one-out";
  const ending = ["add-one", "factorial"].includes(mode) ? `-${mode}` : "";
  const model = validate("study", follow("study", Item.option("ablate", MODEL_STUDY)));
  return {
    name: `ablate-${name}`.slice(0, MAX_NAME_LENGTH - ending.length) + ending,
    description: `What each technique of ${name} is worth.`,
    suites: options.suites?.length ? options.suites : model.value.suites,
    ablate: { from: config, mode },
  };
}

/** The words of the `ablate` command that gives this study, if one does. They hold no host path. */
export function ablateWords(study: Reference): string[] | undefined {
  if (typeof study === "string" || !isObject(study.ablate)) return undefined;
  const { from, mode } = study.ablate;
  const suites = [study.suites].flat().filter((suite) => typeof suite === "string");
  if (typeof from !== "string" || typeof mode !== "string") return undefined;
  if (!isDeepStrictEqual(study, ablationStudy(from, { suites, mode }))) return undefined;
  const suiteWords = suites.flatMap((suite) => ["--suite", portable(suite)]);
  return ["ablate", portable(from), ...suiteWords, "--mode", mode];
}

function portable(path: string): string {
  return isAbsolute(path) ? basename(path) : path;
}
