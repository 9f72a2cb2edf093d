/** Checks values with the validators that the build made, and points at the first fault. */
import { createRequire } from "node:module";
import type { Ajv, DefinedError, ValidateFunction } from "ajv";
import { at, must } from "../../compiler/ir/support.ts";
import { VALIDATORS_FILE } from "../assets.ts";
import { spellingOf, suggestion } from "../wording.ts";
import { complaint, subjectOf } from "./complaints.ts";
import type { Item } from "./item.ts";
import type { KnobSchemas } from "./knobs.ts";
import { homeOfKey } from "./misplaced.ts";
import type { LayerFile } from "./schemas/common.ts";
import type { CasesEntry, RangeEntry, StudyFile } from "./schemas/study.ts";
import type { SuiteFile } from "./schemas/suite.ts";
import { type Names, respelled } from "./spelling.ts";

interface Shapes {
  layer: LayerFile;
  suite: SuiteFile;
  study: StudyFile;
  range: RangeEntry;
  cases: CasesEntry;
  name: string;
}

/** The keys of a config or a machine that are not knobs. */
export const HEADER_KEYS = [
  "$schema",
  "formatVersion",
  "name",
  "description",
  "extends",
  "plugins",
];

export type KnobScope = "configKnobs" | "machineKnobs";
export type Shape = keyof Shapes;
/** Knobs that allow the same values share a validator, which keeps the built file quick to load. */
export type RuleName = `rule${number}`;

type Built = Record<Shape | RuleName, ValidateFunction> & {
  readonly schemas: Record<Shape, Names>;
  readonly knobs: Record<KnobScope, { schemas: KnobSchemas; rules: Record<string, RuleName> }>;
};

/** Complaints need `verbose`, to see the value and its schema. */
export const AJV_OPTIONS = { verbose: true, allowUnionTypes: true, ownProperties: true };

export interface KnobChecker {
  readonly schemas: KnobSchemas;
  check(name: string, item: Item): void;
}

const SWEEP_HINT = `; to try several values, list them in a study's "sweep"`;

const load = createRequire(import.meta.url);

/** The result has the schema's own spelling of each key and choice. */
export function validate<K extends keyof Shapes>(shape: K, written: Item): Item<Shapes[K]> {
  const built: Built = load(VALIDATORS_FILE);
  const item = written.holding(respelled(written, built.schemas[shape]));
  const error = firstError(built[shape], item.value);
  if (!error) return item.holding(item.value as Shapes[K]);
  const steps = error.instancePath.split("/").slice(1);
  const culprit = steps.reduce(
    (parent, step) => parent.child(step.replaceAll("~1", "/").replaceAll("~0", "~")),
    item,
  );
  const unknownKey = (key: string) => {
    const known = knownKeys(error);
    const near = suggestion(key, known);
    const home = near.endsWith("?") ? "" : homeOf(key, shape, steps.length === 0);
    const hint = home || near || `; choose from ${known.join(", ")}`;
    return culprit.child(key).error(`unknown key "${key}"${hint}`);
  };
  if (error.keyword === "additionalProperties") throw unknownKey(error.params.additionalProperty);
  if (error.propertyName !== undefined) {
    throw culprit.child(error.propertyName).error(`a name ${complaint(error)}`);
  }
  if (shape === "name") throw item.error(`a name ${complaint(error)}`);
  if (error.keyword === "required") {
    // A misspelt key shows first as a missing one, and the misspelling is the better thing to say.
    const missing = error.params.missingProperty;
    const stray = Object.keys(Object(culprit.value)).find((key) => !knownKeys(error).includes(key));
    if (stray === undefined) throw culprit.error(`${subjectOf(culprit)} needs "${missing}"`);
    throw unknownKey(stray);
  }
  throw culprit.error(`${subjectOf(culprit)} ${complaint(error)}`);
}

/** Where a key of a suite, or of a study's top level, should have been written. */
function homeOf(key: string, shape: keyof Shapes, isTopLevel: boolean): string {
  if (shape === "suite") return homeOfKey(key);
  if (shape !== "study" || !isTopLevel) return "";
  const knobs = Object.keys(builtKnobChecker("configKnobs").schemas);
  const groups = ["defines", ...knobs.map(groupOf)];
  return spellingOf(groupOf(key), groups)
    ? '; a knob goes under "set", or with a list of values under "sweep"'
    : homeOfKey(key);
}

export function groupOf(knob: string): string {
  return knob.replace(/\..*/s, "");
}

export function builtKnobChecker(scope: KnobScope): KnobChecker {
  const built: Built = load(VALIDATORS_FILE);
  const { schemas, rules } = built.knobs[scope];
  return checkerOf(schemas, (name) => must(built[must(rules[name], name)], name));
}

/** For knobs that the build could not know. Ajv is loaded only if one of them is set. */
export function knobChecker(properties: KnobSchemas): KnobChecker {
  let ajv: Ajv | undefined;
  return checkerOf(properties, (name) => {
    const loaded: typeof import("ajv") = load("ajv");
    ajv ??= new loaded.Ajv({ ...AJV_OPTIONS, strictSchema: false, validateSchema: false });
    return ajv.compile(must(properties[name], name));
  });
}

function checkerOf(
  schemas: KnobSchemas,
  validatorOf: (name: string) => ValidateFunction,
): KnobChecker {
  const check = (name: string, item: Item): void => {
    const error = firstError(validatorOf(name), item.value);
    if (!error) return;
    const isWhole = error.instancePath === "";
    const hint = isSeveral(item.value) && schemas[name]?.type !== "array" ? SWEEP_HINT : "";
    throw item.error(`${isWhole ? "" : "each of "}${name} ${complaint(error)}${hint}`);
  };
  return { schemas, check };
}

/** A list, or `16,32` as `--set` would be given one. */
function isSeveral(value: unknown): boolean {
  return Array.isArray(value) || (typeof value === "string" && /^[\w.-]+(,[\w.-]+)+$/.test(value));
}

function firstError(validator: ValidateFunction, value: unknown): DefinedError | undefined {
  return validator(value) ? undefined : (at(validator.errors ?? [], 0) as DefinedError);
}

function knownKeys(error: DefinedError): string[] {
  return Object.keys(error.parentSchema?.properties ?? {});
}
