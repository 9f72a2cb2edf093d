/** What is built in: the names that options and files accept. */
import { passes } from "../compiler/index.ts";
import { builtInFiles, type FileKind } from "./assets.ts";
import { DEFAULT_MACHINE, loadMachine } from "./files/config.ts";
import { Item } from "./files/item.ts";
import { allKnobs, type KnobSchema } from "./files/knobs.ts";
import type { Described } from "./files/reference.ts";
import { loadSuite } from "./files/suite.ts";
import { validate } from "./files/validate.ts";

export interface BenchmarkSummary extends Described {
  /** The well-known program that it is modelled on. */
  readonly models: string | undefined;
  readonly inputs: readonly string[];
}

export interface KnobSummary extends Described {
  /** What it accepts, in words. */
  readonly values: string;
  /** As a config without `extends` has it or, for a machine's knob, as `itanium2` has it. */
  readonly default: unknown;
}

export interface Catalogue {
  readonly suites: readonly (Described & { readonly benchmarks: readonly BenchmarkSummary[] })[];
  readonly configs: readonly Described[];
  readonly machines: readonly Described[];
  readonly studies: readonly Described[];
  /** In the order that they first run. */
  readonly passes: readonly Described[];
  readonly knobs: readonly KnobSummary[];
}

export async function listBuiltIns(): Promise<Catalogue> {
  return {
    suites: [...builtInFiles("suite").keys()].map(summariseSuite),
    configs: described("config"),
    machines: described("machine"),
    studies: described("study"),
    passes: passes.map(({ name, description }) => ({ name, description })),
    knobs: summariseKnobs(),
  };
}

export function summariseKnobs(): KnobSummary[] {
  const { knobs } = loadMachine(Item.option("list", DEFAULT_MACHINE));
  return Object.entries(allKnobs()).map(([name, schema]) => ({
    name,
    description: schema.description ?? "",
    values: valuesOf(schema),
    default: schema.default ?? knobs[name.replace(/^machine\./, "")],
  }));
}

function described(kind: FileKind): Described[] {
  return [...builtInFiles(kind)].map(([name, path]) => ({
    name,
    description: validate("layer", Item.read(path)).value.description ?? "",
  }));
}

function summariseSuite(name: string): Catalogue["suites"][number] {
  const { description, benchmarks } = loadSuite(Item.option("list", name));
  return {
    name,
    description,
    benchmarks: benchmarks.map(({ name, entry, inputs }) => ({
      name,
      description: entry.value.description ?? "",
      models: entry.value.models,
      inputs: [...inputs.keys()],
    })),
  };
}

function valuesOf({ type, enum: choices, minimum, maximum }: KnobSchema): string {
  if (choices) return choices.join(", ");
  if (type === "boolean") return "true, false";
  if (type === "array") return "a list of whole numbers";
  return `${type === "integer" ? "whole, " : ""}${minimum} to ${maximum}`;
}
